import { redoDepth, undoDepth } from '@codemirror/commands';
import { type ReactNode, useState } from 'react';
import logo from '../../inspector/web/icon.svg';
import { Button } from '../../inspector/web/parts/button.tsx';
import { useWorkspace } from './workspace.ts';

const WAYS = [
  ['run', 'Run', 'Save, and run it in simulation'],
  ['trials', 'Trials', 'Save, and run it on 20 seeds'],
  ['verify', 'Verify', 'Save, and explore every way that it can go'],
] as const;

export function TopBar({ title }: { title: string }): ReactNode {
  const workspace = useWorkspace();
  const { current: file, unsaved, trying, isConnected } = workspace;
  const [seed, setSeed] = useState('1');
  return (
    <header className="top">
      <img src={logo} alt="Marsupial" width={26} height={26} />
      <h1>{title}</h1>
      <span className="pill" role="status" data-status={unsaved.length > 0 ? 'paused' : 'success'}>
        {unsaved.length > 0 ? 'Unsaved' : file?.stored === null ? 'New' : 'Saved'}
      </span>
      <span className="spacer" />
      <div className="joined">
        <Button title="Ctrl+Z" disabled={!file || undoDepth(file.view.state) === 0} onClick={() => file?.undo()}>
          Undo
        </Button>
        <Button title="Ctrl+Y" disabled={!file || redoDepth(file.view.state) === 0} onClick={() => file?.redo()}>
          Redo
        </Button>
      </div>
      <Button title="Ctrl+S" disabled={!isConnected} onClick={() => workspace.save()}>
        Save
      </Button>
      <label className="facts seed">
        Seed <input type="number" min={0} value={seed} onChange={({ target }) => setSeed(target.value)} />
      </label>
      <div className="joined">
        {WAYS.map(([way, name, help]) => (
          <Button
            key={way}
            title={help}
            {...(way === 'run' && { icon: 'play' })}
            disabled={!isConnected || trying !== undefined || !/^\d{1,9}$/.test(seed)}
            onClick={() => workspace.try(way, Number(seed))}
          >
            {name}
          </Button>
        ))}
      </div>
    </header>
  );
}

import { type ReactNode, useEffect, useRef } from 'react';
import { Button } from '../../inspector/web/parts/button.tsx';
import { Panel } from '../../inspector/web/parts/panel.tsx';
import type { OpenFile } from './open-file.ts';
import { ProblemList } from './parts/problem-list.tsx';
import { useWorkspace } from './workspace.ts';

const MOST_LISTED = 100;

export function TextPanel({ file }: { file: OpenFile }): ReactNode {
  const workspace = useWorkspace();
  const files = [...workspace.files.values()];
  const frame = useRef<HTMLDivElement>(null);
  useEffect(() => frame.current?.replaceChildren((file.view.root as ShadowRoot).host), [file]);
  const elsewhere = workspace.analysis.problems.filter((problem) => !workspace.files.has(problem.file));
  const tabs = (
    <nav className="tabs" aria-label="Files">
      {files.map((other) => (
        <Button
          key={other.name}
          className="quiet"
          aria-pressed={other === file}
          onClick={() => workspace.update({ current: other, tab: 'file' })}
        >
          {other.name}
          {!other.isSaved && <span title="Unsaved">●</span>}
        </Button>
      ))}
    </nav>
  );
  return (
    <Panel name="Text" className="text" heading={tabs}>
      <div className="sheet" ref={frame} />
      <ul className="problems" aria-label="Problems">
        {files.map((other) => (
          <ProblemList key={other.name} file={other} problems={other.problems.slice(0, MOST_LISTED)} />
        ))}
        {elsewhere.slice(0, MOST_LISTED).map(({ file: name, line, column, severity, message }) => (
          <li
            key={`${name} ${line} ${column} ${message}`}
            className="problem"
            data-status={severity === 'error' ? 'failure' : 'paused'}
          >
            <b>
              {name}:{line}
            </b>
            <span>{message}</span>
          </li>
        ))}
        {workspace.analysis.vocabularies && workspace.analysis.problems.length === 0 && (
          <li className="problem">No problems.</li>
        )}
      </ul>
    </Panel>
  );
}

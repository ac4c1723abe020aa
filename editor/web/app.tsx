import { type ReactNode, useEffect, useSyncExternalStore } from 'react';
import { Button } from '../../inspector/web/parts/button.tsx';
import type { OpenFile } from './open-file.ts';
import { Dialogs } from './parts/dialogs.tsx';
import { DetailsPanel, PicturePanel } from './picture-panel.tsx';
import { ResultsPanel } from './results-panel.tsx';
import { TextPanel } from './text-panel.tsx';
import { TopBar } from './top-bar.tsx';
import { useWorkspace, type Workspace, WorkspaceContext } from './workspace.ts';

export function App({ workspace }: { workspace: Workspace }): ReactNode {
  useSyncExternalStore(workspace.subscribe, () => workspace.version);
  const { current: file, unsaved, files } = workspace;
  const [title = ''] = files.keys();
  useEffect(() => {
    document.title = `${unsaved.length > 0 ? '● ' : ''}${title} · Marsupial editor`;
  }, [title, unsaved.length]);
  return (
    <WorkspaceContext value={workspace}>
      <Dialogs>
        <TopBar title={title} />
        <Notices />
        {file && (
          <main className="editor">
            <TextPanel file={file} />
            <PicturePanel file={file} />
            <div className="column">
              <DetailsPanel file={file} />
              <ResultsPanel />
            </div>
          </main>
        )}
      </Dialogs>
    </WorkspaceContext>
  );
}

function Notices(): ReactNode {
  const workspace = useWorkspace();
  const { notice, isConnected, files } = workspace;
  const conflicts = [...files.values()].filter(({ conflict }) => conflict !== undefined);
  return (
    <div className="notices" role="alert">
      {!isConnected && files.size > 0 && (
        <p data-status="failure">
          <span>
            The editor's command is not running, so nothing can be checked or saved. Your text stays on this page. To go
            on, run it again with <code>--port {location.port}</code> and{' '}
            <code>MARSUPIAL_TOKEN={new URLSearchParams(location.search).get('token')}</code>.
          </span>
        </p>
      )}
      {conflicts.map((file) => (
        <Conflict key={file.name} file={file} />
      ))}
      {notice && (
        <p data-status="failure">
          <span className="spacer">{notice}</span>
          <Button icon="close" className="quiet" title="Dismiss" onClick={() => workspace.update({ notice: '' })} />
        </p>
      )}
    </div>
  );
}

function Conflict({ file }: { file: OpenFile }): ReactNode {
  const workspace = useWorkspace();
  return (
    <p data-status="paused">
      <span className="spacer">
        {file.name} has changed on the disk, and you have unsaved work in it. Its text shows the disk's lines in red,
        and yours in green.
      </span>
      {workspace.current !== file && <Button onClick={() => workspace.update({ current: file })}>Show it</Button>}
      <Button onClick={() => file.settle('mine')}>Keep this text</Button>
      <Button onClick={() => file.settle('disk')}>Take the disk's</Button>
    </p>
  );
}

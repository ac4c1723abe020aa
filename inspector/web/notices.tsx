import type { ReactNode } from 'react';
import { Button } from './parts/button.tsx';
import { useSession } from './session.ts';

/** What the viewer must not miss: why the run ended or paused, a refused command, a lost connection. */
export function Notices(): ReactNode {
  const session = useSession();
  const { ending, control, source } = session.status;
  const cause = ending?.reason === undefined ? undefined : session.known.journal.causeOf(ending.reason);
  const hit = ending ? undefined : control?.hit;
  return (
    <div className="notices">
      {!session.isConnected && (!ending || source === 'recording') && (
        <p role="alert" data-status="failure">
          <span>
            The connection is lost, and the page is trying again.
            {source === 'run' && ' The robots may still be moving, and Stop cannot reach them.'}
          </span>
        </p>
      )}
      {ending?.reason !== undefined && (
        <p role="alert" data-status={ending.status === 'stopped' ? 'halted' : 'failure'}>
          <span>{ending.reason}</span>
          {cause && <Button onClick={() => session.reveal(cause)}>Show where</Button>}
        </p>
      )}
      {hit && (
        <p role="alert" data-status="paused">
          <span>
            Paused at a breakpoint: {hit.robot} has entered {hit.state ?? hit.path}
          </span>
        </p>
      )}
      {session.refusal !== undefined && (
        <p role="alert" data-status="paused">
          <span>{session.refusal}</span>
          <Button onClick={() => session.dismiss()}>Dismiss</Button>
        </p>
      )}
    </div>
  );
}

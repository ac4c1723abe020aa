import type { ReactNode } from 'react';
import { alertsOf } from '../model/standing.ts';
import { isSameBreakpoint } from './logic/looks.ts';
import { Button } from './parts/button.tsx';
import { useSession } from './session.ts';

function Notice({ look, action, children }: { look: string; action?: ReactNode; children: ReactNode }): ReactNode {
  return (
    <p role="alert" data-status={look}>
      <span>{children}</span>
      {action}
    </p>
  );
}

function ShowWhere({ reason }: { reason: string | undefined }): ReactNode {
  const session = useSession();
  const cause = reason === undefined ? undefined : session.known.journal.causeOf(reason);
  return cause && <Button onClick={() => session.reveal(cause)}>Show where</Button>;
}

/** What the viewer must not miss: why the run ended or paused, a refused command, a lost connection or robot. */
export function Notices(): ReactNode {
  const session = useSession();
  const { status, isConnected, refusal } = session;
  const { ending, control, source, outage } = status;
  const isPaused = control?.isPaused && isConnected && !ending && !outage;
  const hit = isPaused ? control.hit : undefined;
  const isBreakpoint = hit && control?.breakpoints.some((point) => isSameBreakpoint(point, hit));
  return (
    <div className="notices">
      {!isConnected && (!ending || source === 'recording') && (
        <Notice look="failure">
          The connection is lost, and the page is trying again.
          {source === 'run' && ' The robots may still be moving, and Stop cannot reach them.'}
        </Notice>
      )}
      {isConnected &&
        alertsOf(status).map(({ look, text, command, reason }) => (
          <Notice key={command ?? text} look={look} action={<ShowWhere reason={reason} />}>
            {text} {command && <code>{command}</code>}
          </Notice>
        ))}
      {source === 'groot' && isPaused && (
        <Notice look="paused">
          Only the tree is paused. Actions that are under way go on, so the robot may still be moving.
        </Notice>
      )}
      {ending?.reason !== undefined && (
        <Notice look={ending.status === 'stopped' ? 'halted' : 'failure'} action={<ShowWhere reason={ending.reason} />}>
          {ending.reason}
        </Notice>
      )}
      {hit && (
        <Notice look="paused">
          {isBreakpoint ? 'Paused at a breakpoint' : 'Paused'}: {hit.robot} has entered {hit.state ?? hit.path}
          {status.isHeldBack && '. It ends at once, and Step shows what follows in the same instant.'}
        </Notice>
      )}
      {refusal !== undefined && (
        <Notice look="paused" action={<Button onClick={() => session.dismiss()}>Dismiss</Button>}>
          {refusal}
        </Notice>
      )}
    </div>
  );
}

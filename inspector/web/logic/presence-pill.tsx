import type { ReactNode } from 'react';
import { PHASES, presenceOf } from '../../model/standing.ts';
import { clockTime } from '../format.ts';
import { useSession } from '../session.ts';

/** Why a robot is not simply running. For one that is, it draws nothing. */
export function PresencePill({ robot }: { robot: string }): ReactNode {
  const session = useSession();
  const { state = 'running', reason } = presenceOf(session.status, robot, session.cursor) ?? {};
  const since = session.staleSince(robot);
  if (state === 'running' && since === undefined) return null;
  const [words, look] = PHASES[state === 'running' ? 'outage' : state];
  return (
    <span className="pill" data-status={look} title={reason}>
      {words}
      {state === 'lost' && ` since ${clockTime(since ?? 0, 0)}`}
    </span>
  );
}

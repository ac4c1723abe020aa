import { concat, filter, map, type Observable, startWith, switchAll, take } from 'rxjs';
import { elapsed } from '../core/kernel/clock.ts';
import type { Intervention } from '../core/kernel/operator-command.ts';
import type { Robot } from '../core/kernel/robot.ts';
import type { Data } from '../core/kernel/task.ts';

export type Restart = Extract<Intervention, { type: 'restart' }>;

/** A robot's tree, which each of its restarts halts and begins afresh. One that has ended stays ended. */
export function restartable(tree$: Observable<Data>, robot: Robot, restarts$: Observable<Restart>): Observable<Data> {
  return restarts$.pipe(
    filter((restart) => restart.robot === robot.name),
    map(({ after }) => concat(elapsed(robot.clock, after), tree$)),
    startWith(tree$),
    switchAll(),
    // A task's one value is its success.
    take(1),
  );
}

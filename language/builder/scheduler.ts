import type { z } from 'zod';
import type { SCHEDULER_SETTINGS } from '../../trees/nodes/scheduler/agenda.ts';
import type { JOB_SETTINGS } from '../../trees/nodes/scheduler/read-job.ts';
import type { taskSchema } from '../../trees/nodes/scheduler/tasks.ts';
import type { TEAM_JOB_SETTINGS } from '../../trees/nodes/team-queue/team-jobs.ts';
import { written } from './call-site.ts';
import type { Slot } from './key.ts';
import type { Decorators, Given, InputsOf, MissionNode } from './node.ts';

type Fields = z.input<typeof taskSchema>;
type Single<Action> = { readonly [Name in Exclude<keyof Fields, 'action' | 'followedBy'>]?: Given<Fields[Name]> } & {
  readonly action?: Given<Action>;
};
type Tasks<Action> = Given<readonly (Single<Action> & { readonly followedBy?: readonly Single<Action>[] })[]>;
type JobType = z.input<typeof JOB_SETTINGS.types>[string];

interface Settings<Action extends string> extends Omit<InputsOf<typeof SCHEDULER_SETTINGS>, 'tasks' | 'forced'> {
  readonly actions?: Readonly<Record<Action, MissionNode>>;
  readonly travel?: MissionNode;
  readonly tasks?: Tasks<NoInfer<Action>>;
  readonly forced?: Tasks<NoInfer<Action>>;
  readonly jobs?:
    | (Omit<InputsOf<typeof JOB_SETTINGS>, 'types'> & {
        readonly types: Readonly<Partial<Record<NoInfer<Action>, JobType>>>;
      })
    | (Omit<InputsOf<typeof TEAM_JOB_SETTINGS>, 'whenLow'> & { readonly whenLow?: NoInfer<Action> });
  readonly as?: Slot<never>;
}

/**
 * Works through tasks by priority, the nearest first. A task whose action is not among `actions` does not compile.
 *
 * @example
 * scheduler({
 *   travel: run(goTo, { to: key<string>('task.goal') }),
 *   actions: { look: run(lookAround) },
 *   tasks: [{ goal: 'gate', action: 'look', priority: 2 }, { goal: 'shed', until: '5 min' }],
 *   fallback: 'home',
 * });
 */
export function scheduler<Action extends string = never>(
  settings: Settings<Action>,
  options?: Decorators & { readonly into?: { readonly done?: Slot<number>; readonly failed?: Slot<number> } },
): MissionNode {
  return written({ ...options, scheduler: settings }, scheduler);
}

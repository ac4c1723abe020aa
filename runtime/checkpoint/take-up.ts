import { HIDDEN } from '../../core/files/secrets.ts';
import type { Saved } from '../../core/kernel/savepoint.ts';
import type { Plan } from '../../language/plan.ts';
import type { CheckpointContent, Identity } from '../../recording/checkpoint/format.ts';
import { stringifyExact } from '../../recording/exact-json.ts';
import { type Carried, carryOver } from './change/carry-over.ts';
import { Misfit } from './change/carry-tree.ts';
import { MOST_SHAPED_NODES } from './change/shape.ts';
import { missionMismatch } from './identity.ts';
import { acrossUpgrade } from './released.ts';

/** A checkpoint's progress, as today's mission resumes it. */
export interface TakenUp {
  readonly progress?: Saved | undefined;
  /** If the mission has changed: what starts afresh, in sentences. */
  readonly changes?: readonly string[];
  /** See `Keeping`. */
  readonly upgraded?: ReadonlySet<string>;
}

/** Returns why, if the plan cannot resume the checkpoint. */
export function takeUp(
  { mission: then, progress }: CheckpointContent,
  plan: Plan,
  identity: Identity,
): TakenUp | string {
  const { now, upgraded } = acrossUpgrade(then, plan, identity);
  const mismatch = missionMismatch(then, now);
  if (mismatch) return mismatch;
  if (!isChanged(then, now)) return { progress, upgraded };
  if (!progress) return 'The mission has changed since it ended here. Leave out --resume to run it anew';
  const carried = carry(progress, then, now);
  return typeof carried === 'string'
    ? `The mission has changed, and its work cannot be carried over: ${carried}. Undo that change for now`
    : { progress: carried.progress, changes: carried.notes, upgraded };
}

/** A secret is not stored, so only the fingerprint tells of a change in it. */
function changedParams(then: Identity, now: Identity): Identity['params'] {
  const differs = ([key, value]: [string, unknown]): boolean =>
    stringifyExact(then.params[key]) !== stringifyExact(value) && !stringifyExact(value).includes(HIDDEN);
  return Object.fromEntries(Object.entries(now.params).filter(differs));
}

export const isChanged = (then: Identity, now: Identity): boolean =>
  then.fingerprint !== now.fingerprint || Object.keys(changedParams(then, now)).some((key) => key in then.params);

/** The progress of one mission as the other takes it up, or why it cannot. */
export function carry(progress: Saved, then: Identity, now: Identity): Carried | string {
  if (!now.shape) return `a mission of over ${MOST_SHAPED_NODES} different nodes cannot be changed`;
  if (!then.shape)
    return 'the checkpoint does not hold the shape of its mission. It will after one resume without the change';
  try {
    return carryOver(progress, { before: then.shape, after: now.shape, params: changedParams(then, now) });
  } catch (error) {
    if (error instanceof Misfit) return error.message;
    throw error;
  }
}

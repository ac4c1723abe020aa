import { type ComparedEvent, describeEvent, robotOf } from './compared-events.ts';

export interface PlaybackResult {
  readonly difference: Difference | undefined;
  /** The time of the keyframe, if it began at one. */
  readonly from?: number;
  /** How far it got. */
  readonly seconds: number;
  /** How many events were the same. */
  readonly compared: number;
  /** Why it has failed, if an invariant or a rule is broken. */
  readonly broken: string | undefined;
}

/** Where a replay first departs from its recording. */
export interface Difference {
  /** Seconds since the run began. */
  readonly t: number;
  readonly robot?: string | undefined;
  /** The difference in a sentence or two. */
  readonly message: string;
  /** What the recorded run did then, if it did anything. */
  readonly recorded?: ComparedEvent | undefined;
  /** What the logic does now, if it does anything. */
  readonly replayed?: ComparedEvent | undefined;
}

export const at = (t: number): string => `${Number(t.toFixed(6))} s`;

export function missing(recorded: ComparedEvent): Difference {
  const { t } = recorded;
  const message = `At ${at(t)} in the recording, ${describeEvent(recorded)}. Now that does not happen then.`;
  return { t, robot: robotOf(recorded), message, recorded };
}

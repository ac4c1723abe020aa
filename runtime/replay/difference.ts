import { type ComparedEvent, describeEvent, isCompared, isSameEvent, robotOf } from './compared-events.ts';
import type { Tape } from './tape.ts';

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

/** How many events on one is looked for, to tell that it has come early. */
const LOOK_AHEAD = 20_000;

const at = (t: number): string => `${Number(t.toFixed(6))} s`;

export function missing(recorded: ComparedEvent): Difference {
  const { t } = recorded;
  const message = `At ${at(t)} in the recording, ${describeEvent(recorded)}. Now that does not happen then.`;
  return { t, robot: robotOf(recorded), message, recorded };
}

/** It winds the tape on, so the replay must be over. */
export function unexpected(replayed: ComparedEvent, tape: Tape): Difference {
  const { t } = replayed;
  const about = { t, robot: robotOf(replayed), replayed };
  const now = `At ${at(t)}, ${describeEvent(replayed)}.`;
  const recorded = tape.next;
  if (recorded?.t === t && isCompared(recorded))
    return { ...about, message: `${now} In the recording, ${describeEvent(recorded)} instead.`, recorded };
  for (let count = 0; tape.next && count < LOOK_AHEAD; count++, tape.advance()) {
    if (!isCompared(tape.next) || !isSameEvent(tape.next, replayed)) continue;
    const when = tape.next.t === t ? 'later in the same moment' : `only at ${at(tape.next.t)}`;
    return { ...about, message: `${now} In the recording, that happens ${when}.` };
  }
  return { ...about, message: `${now} In the recording, that does not happen then.` };
}

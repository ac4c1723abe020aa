import { EMPTY, ignoreElements, tap } from 'rxjs';
import { mustGiveWay } from '../../algorithms/control/give-way.ts';
import type { ControlOutput } from '../../algorithms/control/motion-controller.ts';
import type { Mover } from '../../algorithms/estimation/mover-tracker.ts';
import { distanceBetween } from '../../algorithms/geometry/pose.ts';
import type { Pose, Sensors, Tools } from '../../core/index.ts';

/** Seconds for which it stands: at least, and at most. */
const [SHORTEST_WAIT, LONGEST_WAIT] = [0.5, 20];
/** Metres that it backs blind, which is just enough to turn away from what it has faced. */
const BLIND_BACKING = 0.045;

export type GivingWayContext = Partial<Pick<Sensors, 'movers'> & Pick<Tools, 'size'>> & Pick<Tools, 'clock'>;

/** Holds one motion back for the robot's `movers`, if it has any. They are heard while `listening$` is subscribed to. */
export function givingWay({ movers, size, clock }: GivingWayContext) {
  const radius = size ? Math.hypot(size.length, size.width) / 2 : undefined;
  let known: readonly Mover[] = [];
  let wait = { from: 0, until: 0 };
  let backedFrom: Pose | undefined;

  /** Whether to go on or to stand, or else why the motion cannot be finished. */
  function decide(pose: Pose, { twist, manoeuvre, error }: ControlOutput): 'go' | 'stand' | { reason: string } {
    if (!movers) return 'go';
    if (radius === undefined)
      throw new Error('to give way it must know its size. Give the robot a model, or its rig a size');
    const now = clock.now();
    backedFrom = (twist.forward ?? 0) < 0 ? (backedFrom ?? pose) : undefined;
    if (backedFrom && distanceBetween(backedFrom, pose) > BLIND_BACKING)
      return { reason: 'it backs no farther, since it cannot see what moves behind it' };
    if (mustGiveWay({ pose, twist, radius, toGo: manoeuvre.unit === 'm' ? error : 0 }, known, now))
      wait = { from: now > wait.until + SHORTEST_WAIT ? now : wait.from, until: now + SHORTEST_WAIT };
    if (now >= wait.until) return 'go';
    return now - wait.from < LONGEST_WAIT ? 'stand' : { reason: `it has given way for ${LONGEST_WAIT} s` };
  }

  const heard$ = movers?.samples$.pipe(tap((sample) => (known = sample.movers)));
  return { decide, listening$: (heard$ ?? EMPTY).pipe(ignoreElements()) };
}

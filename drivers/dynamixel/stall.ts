import type { Motor } from './motor.ts';

/** Milliseconds: longer than a servo takes to get going. */
const STALL_TIME_MS = 200;
/** Radians, three counts. A blocked servo trembles by less. */
const LEAST_MOTION = 0.005;

/** Tells, once a round, whether a servo has stood for a while further than `tolerance` from its goal. */
export function stallDetector(motor: Motor, tolerance: number): () => boolean {
  let last = { angle: Number.NaN, time: 0 };
  return () => {
    const [angle, time] = [motor.angleAt(motor.position), performance.now()];
    const isStanding = Math.abs(angle - last.angle) < LEAST_MOTION;
    if (!isStanding || Math.abs(motor.angleAt(motor.goal) - angle) <= tolerance) last = { angle, time };
    return time - last.time >= STALL_TIME_MS;
  };
}

import { face, type Manoeuvre, pass, reach } from '../../algorithms/control/manoeuvres.ts';
import type { Spot } from '../../core/kernel/robot.ts';

interface Tolerances {
  readonly tolerance: number;
  readonly headingTolerance: number;
  readonly passWithin?: number;
}

/** Passes each spot but the last, stops at that one, and takes its heading if it has one. */
export function route(spots: readonly Spot[], tolerances: Tolerances): Manoeuvre[] {
  const { tolerance, headingTolerance, passWithin = tolerance } = tolerances;
  return spots.flatMap((spot, index) => {
    const next = spots[index + 1];
    if (next) return [pass(spot, next, passWithin)];
    return [reach(spot, tolerance), ...(spot.heading === undefined ? [] : [face(spot.heading, headingTolerance)])];
  });
}

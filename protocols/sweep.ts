import type { Scan } from '../core/values/samples.ts';

/** A spinning laser corrects each angle by its range, so angles step back by a few degrees. */
const LONGEST_STEP_BACK = 30;

/** One measurement of a spinning laser: degrees clockwise from its front, and metres, with 0 for no return. */
export interface Beam {
  readonly degrees: number;
  readonly range: number;
}

interface SweepShape {
  /** Into how many equal directions a turn is divided. */
  readonly beams: number;
  readonly minRange: number;
  readonly maxRange: number;
}

/**
 * Gathers beams into whole turns, and returns a scan with the beam that begins the next turn. Each direction gets the
 * nearest of its returns. Turns are told by the angles alone, so a lost frame neither joins nor splits them.
 */
export function sweeper({ beams, minRange, maxRange }: SweepShape): (beam: Beam) => Scan | undefined {
  const angleStep = (2 * Math.PI) / beams;
  /** Nothing is gathered of the first turn, whose start was missed. */
  let ranges: number[] | undefined;
  /** Degrees since this turn began. */
  let turned: number | undefined;
  return ({ degrees, range }) => {
    turned =
      turned === undefined ? degrees : turned + modulo(degrees - turned + LONGEST_STEP_BACK, 360) - LONGEST_STEP_BACK;
    let scan: Scan | undefined;
    if (turned >= 360) {
      scan = ranges && { ranges, firstAngle: -Math.PI, angleStep, minRange, maxRange };
      ranges = new Array<number>(beams).fill(Number.POSITIVE_INFINITY);
      turned = modulo(degrees, 360);
    }
    const index = modulo(Math.round(((180 - degrees) / 360) * beams), beams);
    if (ranges && range >= minRange && range <= maxRange) ranges[index] = Math.min(range, ranges[index] as number);
    return scan;
  };
}

export const modulo = (value: number, period: number): number => ((value % period) + period) % period;

import type { Blockage } from './blockage.ts';
import type { Ground } from './ground.ts';

/** Metres that a blocked robot must have reversed, to have room for a change of shape. */
const ROOM = 0.2;

export type GroundEvent = Ground['kind'] | 'blocked';

interface Distances {
  /** Metres for which a kind of ground must last. */
  readonly settle: number;
  /** The same for the kinds in `easier`. Those count only while the robot does not strain. */
  readonly clearance: number;
  readonly easier: readonly Ground['kind'][];
}

/**
 * Gives a function that takes each stride of the encoders, and says what a robot should now act on, if anything.
 * It counts metres and not seconds, because any ground seems smooth to a robot that stands still.
 */
export function groundWatch({ settle, clearance, easier }: Distances) {
  let stretch: { readonly kind: Ground['kind']; metres: number } | undefined;
  let told: GroundEvent | undefined;
  /** Metres, once it has been blocked. */
  let reversed: number | undefined;

  return (stride: number, kind: Ground['kind'], { straining, blocked }: Blockage): GroundEvent | undefined => {
    if (blocked) reversed = 0;
    if (reversed !== undefined) {
      reversed -= Math.min(stride, 0);
      if (reversed < ROOM || stride < 0) return undefined;
      [reversed, stretch] = [undefined, undefined];
      return 'blocked';
    }
    const isEasier = easier.includes(kind);
    if (stretch?.kind !== kind || (isEasier && straining)) stretch = { kind, metres: 0 };
    stretch.metres += Math.max(stride, 0);
    if (kind === told || stretch.metres < (isEasier ? clearance : settle)) return undefined;
    told = kind;
    return kind;
  };
}

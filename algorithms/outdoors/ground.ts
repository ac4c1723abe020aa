import type { Attitude } from '../../core/values/samples.ts';
import { toRadians } from '../geometry/angles.ts';
import { meanOf } from '../numbers.ts';
import type { Blockage } from './blockage.ts';

export const GROUND_KINDS = ['flat', 'rough', 'gentle', 'slope', 'steep', 'too-steep'] as const;

/** What a robot stands on. */
interface Ground {
  readonly kind: (typeof GROUND_KINDS)[number];
  /** Radians off the level, in any direction. */
  readonly tilt: number;
  /** The variance of the pitch or the roll, whichever is greater, in square radians. */
  readonly spread: number;
}

const SAMPLES = 10;
/** Degrees of tilt above which each kind begins, steepest first. Cao, Li and Liu give all but the last. */
const SLOPES = [
  ['too-steep', 30],
  ['steep', 20],
  ['slope', 10],
  ['gentle', 4],
] as const;
/** The variance above which ground is rough, in square degrees. */
const ROUGH_SPREAD = 20;
/** A kind holds until the tilt is this many degrees under its threshold, or the spread this share of its own. */
const [TILT_HYSTERESIS, SPREAD_HYSTERESIS] = [2, 0.5];

type Tilt = Pick<Attitude, 'pitch' | 'roll'>;

const mean = (values: readonly number[]): number => meanOf(values, (value) => value);

function variance(values: readonly number[]): number {
  const middle = mean(values);
  return meanOf(values, (value) => (value - middle) ** 2);
}

/** Gives a function that takes an inclinometer's samples in turn, and judges the ground by the last ten. */
export function groundClassifier(): (sample: Tilt) => Ground {
  const recent: Tilt[] = [];
  let kind: Ground['kind'] = 'flat';
  return (sample) => {
    if (recent.push(sample) > SAMPLES) recent.shift();
    const [pitches, rolls] = [recent.map(({ pitch }) => pitch), recent.map(({ roll }) => roll)];
    const tilt = Math.acos(Math.cos(mean(pitches)) * Math.cos(mean(rolls)));
    const spread = Math.max(variance(pitches), variance(rolls));
    kind = kindOf(tilt, spread, kind);
    return { kind, tilt, spread };
  };
}

function kindOf(tilt: number, spread: number, before: Ground['kind']): Ground['kind'] {
  const reached = SLOPES.find(([kind]) => kind === before)?.[1] ?? 0;
  const isPast = (degrees: number): boolean => tilt > toRadians(degrees - (degrees <= reached ? TILT_HYSTERESIS : 0));
  const [kind = 'flat'] = SLOPES.find(([, degrees]) => isPast(degrees)) ?? [];
  const isRough = spread > ROUGH_SPREAD * toRadians(1) ** 2 * (before === 'rough' ? SPREAD_HYSTERESIS : 1);
  return isRough && (kind === 'flat' || kind === 'gentle') ? 'rough' : kind;
}

/** Metres that a blocked robot must have reversed, to have room for a change of shape. */
const ROOM = 0.2;

type GroundEvent = Ground['kind'] | 'blocked';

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

  return (step: number, kind: Ground['kind'], { straining, blocked }: Blockage): GroundEvent | undefined => {
    if (blocked) reversed = 0;
    if (reversed !== undefined) {
      reversed -= Math.min(step, 0);
      if (reversed < ROOM || step < 0) return undefined;
      [reversed, stretch] = [undefined, undefined];
      return 'blocked';
    }
    const isEasier = easier.includes(kind);
    if (stretch?.kind !== kind || (isEasier && straining)) stretch = { kind, metres: 0 };
    stretch.metres += Math.max(step, 0);
    if (kind === told || stretch.metres < (isEasier ? clearance : settle)) return undefined;
    told = kind;
    return kind;
  };
}

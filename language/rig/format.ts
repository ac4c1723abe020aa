import { z } from 'zod';
import { isPlausible, MOST_FACTOR } from '../../algorithms/calibration/wheel-geometry.ts';
import { type DeviceKind, specPortsOf } from '../../core/contracts/define-device.ts';
import type { Problems } from '../../core/files/problem.ts';
import type { Ports } from '../../core/values/ports.ts';
import { acceleration, angularSpeed, duration, length, ratio, speed } from '../../core/values/quantities.ts';
import { type Kind, parseMeasure } from '../../core/values/units.ts';
import { boxSize } from '../../core/world/appearance.ts';
import { KINDS } from '../../missions/index.ts';
import type { Inspect } from '../by-schema.ts';
import { never } from '../settings.ts';

export const USUAL_FROZEN_AFTER = 0.5;

const limits = z.strictObject({
  speed: speed.positive().optional().describe('The most for any wheel. A faster command keeps its curve.'),
  turnRate: angularSpeed.positive().optional().describe('The fastest turn.'),
  acceleration: acceleration
    .positive()
    .optional()
    .describe("The most by which any wheel's speed changes. A stop is never ramped."),
});

export type BaseLimits = z.output<typeof limits>;

const wheelSize = ratio
  .refine(isPlausible, `It must be from ${100 / MOST_FACTOR} % to ${100 * MOST_FACTOR} %, as in "102.5 %".`)
  .default(1);

const calibration = z.strictObject({
  leftWheel: wheelSize.describe('Its true size, as a share of the size that its driver takes it for.'),
  rightWheel: wheelSize.describe('The same, for the right wheel.'),
  track: length.positive().optional().describe("The effective distance between the wheels, if not the driver's."),
  deadBand: speed.nonnegative().optional().describe('The least speed at which both wheels turn.'),
});

export type BaseCalibration = z.output<typeof calibration>;

/** The keys of a rig that are plain values. */
export const rigSettings = z.strictObject({
  name: z.string().optional().describe("What the rig is called. By default, its file's name."),
  summary: z.string().optional().describe('One sentence about it.'),
  startUp: duration.positive().default('15 s').describe('The run fails if a driver has not answered by then.'),
  frozenAfter: duration
    .default(`${USUAL_FROZEN_AFTER} s`)
    .refine((seconds) => seconds >= 0.1, 'It must be at least 0.1 s.')
    .describe('A freeze of the process for this long is an emergency stop, if anything is on or there is a stop pin.'),
  stopKey: z.boolean().default(true).describe('Whether the space bar of the terminal is an emergency stop.'),
});

/** The other keys of a rig. */
export const RIG_KEYS = {
  version: 'The version of this format: 1.',
  params: 'Values that `$name` stands for and `--set` overrides.',
  use: 'Modules that export drivers or kinds of device of your own: `.ts` or `.js`.',
  places: "Named places, a world's name, or the path of a file of them. They take the place of the mission's world's.",
  robots: 'Each robot, by its name in the mission.',
} as const;

/** The keys of a robot that are plain values. */
export const rigRobotSettings = z.strictObject({
  size: boxSize
    .optional()
    .describe(
      "Its body, for keeping clear, for planning and for the inspector's map. By default, that of the mission's model.",
    ),
  limits: limits.prefault({}).describe('What no skill or filter can make its base exceed.'),
  calibration: calibration
    .optional()
    .describe("Corrects its base's commands and its odometry. `calibrate base` finds it."),
  staleAfter: z
    .record(
      z.string(),
      z.union([duration.positive(), never], { error: 'Write a duration such as "0.3 s", or "never".' }),
    )
    .default({})
    .describe('For each sensor, by name: it has failed when it gives no sample for this long. Or `never`.'),
});

/** The other keys of a robot. A rig for one robot has them all at its top level. */
export const RIG_ROBOT_KEYS = {
  rig: 'The name or path of a rig for one robot, which gives each of these keys that the robot leaves out.',
  with: "Values for that rig's params.",
  drivers: "Each driver's settings, under its name. Under any other name, `driver` says which it is.",
  devices: "Devices that are made of the drivers' pins and servos, by name. Each has a `kind`, and that kind's keys.",
  emergencyStop: 'A pin or a switch that ends the run, or a list of them: `button.value`, or `not button.value`.',
  simulated: "The devices of the mission's model that come from its simulated world: a list of names, or `all`.",
} as const;

/** The keys that stand beside a driver's own settings. */
export const DRIVER_KEYS = {
  driver: 'Which driver it is, if that is not the name that it stands under.',
  rename: 'Other names for its devices, as in `{ laser: rear-laser }`.',
} as const;

export const COMPOSABLE_KINDS = [...KINDS.values()].filter(({ composed }) => composed);

/** The keys of a composed device of this kind. */
export function composedPortsOf(kind: DeviceKind): Ports {
  const spec = specPortsOf(kind);
  return { ...(kind.composed?.takesSpecOf ? { kind: spec.kind as Ports[string] } : spec), ...kind.composed?.settings };
}

interface Bound {
  readonly kind: Kind;
  /** It holds only under these keys. */
  readonly under?: readonly string[];
  /** In `unit`. No robot that a rig is written for has more. */
  readonly most: number;
  readonly unit: string;
  readonly likely: string;
}

const FULL_TURN = 6.3;
const BOUNDS: readonly Bound[] = [
  { kind: 'speed', most: 5, unit: 'm/s', likely: 'cm/s' },
  { kind: 'angular speed', most: FULL_TURN, unit: 'rad/s', likely: 'deg/s' },
  { kind: 'acceleration', most: 10, unit: 'm/s^2', likely: 'cm/s^2' },
  { kind: 'angle', most: FULL_TURN, unit: 'rad', likely: 'deg' },
  { kind: 'length', under: ['wheelTrack', 'track', 'size', 'mount', 'lift', 'arm'], most: 5, unit: 'm', likely: 'cm' },
  { kind: 'duration', under: ['staleAfter', 'silence', 'frozenAfter'], most: 99, unit: 's', likely: 'ms' },
  { kind: 'duration', under: ['startUp'], most: 999, unit: 's', likely: 'ms' },
];

/** A bare number is in SI units. One that is far too large for that would switch a limit off. */
export const refusingWrongUnits =
  (problems: Problems): Inspect =>
  (kind, { value, place }, keys) => {
    const measure = typeof value === 'string' ? parseMeasure(value) : { value, dimension: undefined };
    if (typeof measure === 'string' || measure.dimension || typeof measure.value !== 'number') return;
    const number = measure.value;
    const bound = BOUNDS.find((it) => it.kind === kind && (it.under?.some((key) => keys.includes(key)) ?? true));
    if (!bound || Math.abs(number) <= bound.most) return;
    const { unit, likely } = bound;
    const fix = `Write "${number} ${likely}", or "${number} ${unit}" if you mean that.`;
    problems.error(place, `Bad "${keys.at(-1)}". Without a unit it is ${number} ${unit}, which is unlikely. ${fix}`);
  };

import { z } from 'zod';
import { toDegrees } from '../../algorithms/geometry/angles.ts';
import type { DeviceDeclaration } from '../../core/contracts/define-driver.ts';
import type { Values } from '../../core/values/ports.ts';
import { duration, length, speed } from '../../core/values/quantities.ts';
import { arm as armKind } from '../../devices/arm/index.ts';
import { armFields } from '../../devices/arm/spec.ts';
import { liftFields } from '../../devices/lift/spec.ts';
import { servoFields } from '../../devices/servo/spec.ts';
import type { LiftSpec, ServoSpec } from '../../devices/specs.ts';
import { ladderFields } from '../../devices/switches/spec.ts';
import { ladderFault } from '../../protocols/switch-ladder.ts';
import { batteryFields, isMeasurable, UNMEASURABLE } from '../bases/analog.ts';
import { wheelDevices, wheelSettings } from '../bases/wheels.ts';
import { LONGEST_REACH } from './arm.ts';

// The firmware's limits.
const MOST_STEPS_A_SECOND = 5000;
const SHORTEST_PULSE_US = 500;
const LONGEST_PULSE_US = 2500;
/** With more, one silent board could keep another waiting until its watchdog times out. */
const MOST_BOARDS = 5;

const lift = z
  .strictObject({
    travel: length.positive().default('25 cm').describe('From the floor to the top switch.'),
    speed: speed.positive().default('5 cm/s').describe('How fast it rises and sinks.'),
    step: length.positive().default('0.02 mm').describe("One step of the motor: the screw's lead over steps a turn."),
    levels: liftFields.levels,
    platform: liftFields.platform.prefault({ x: '45 cm', length: '25 cm', width: '25 cm' }),
  })
  .refine(({ travel, levels }) => Object.values(levels).every((level) => level <= travel), 'A level is above travel.')
  .refine(
    ({ speed, step }) => speed / step >= 1 && Math.round(speed / step) <= MOST_STEPS_A_SECOND,
    `Its speed must take from 1 to ${MOST_STEPS_A_SECOND} steps a second.`,
  );

const switches = z.strictObject(ladderFields).superRefine((ladder, context) => {
  const message = ladderFault(ladder);
  if (message) context.addIssue({ code: 'custom', message });
});

const servo = z
  .strictObject({
    min: servoFields.min,
    max: servoFields.max,
    speed: servoFields.speed,
    centre: duration.default('1.5 ms').describe('The pulse for an angle of zero.'),
    perDegree: z.number().default(10).describe('Microseconds of pulse for each degree. Negative reverses it.'),
  })
  .refine(({ min, max }) => min < max, 'min must be below max.')
  .refine(
    (fields) =>
      [fields.min, fields.max]
        .map((angle) => pulseFor(fields, angle))
        .every((pulse) => pulse >= SHORTEST_PULSE_US && pulse <= LONGEST_PULSE_US),
    `Its pulses at min and max must be from ${SHORTEST_PULSE_US} to ${LONGEST_PULSE_US} microseconds.`,
  );

const arm = z
  .strictObject({ kind: z.literal('arm').describe(armKind.summary).default('arm'), ...armFields })
  .refine(
    ({ at, upperArm, forearm, tool }) => Math.abs(at.z) + upperArm + forearm + tool <= LONGEST_REACH,
    `Its height and its links together must be at most ${LONGEST_REACH} m, which is all that a frame holds.`,
  );

/** In microseconds. */
export const pulseFor = ({ centre, perDegree }: { centre: number; perDegree: number }, angle: number): number =>
  Math.round(centre * 1e6 + perDegree * toDegrees(angle));

/** `false` says that the board has no such thing. */
const unlessFalse = <Schema extends z.ZodType>(schema: Schema, usual: object | false) =>
  z.preprocess((value) => (value === false ? null : value), schema.nullable()).prefault(usual);

const address = z.int().min(1).max(254).describe('The address that its firmware was built with.');

const shared = {
  ...wheelSettings({ wheelTrack: '45 cm', topSpeed: '0.8 m/s' }),
  ticksPerMeter: z.number().positive().default(5000).describe('Encoder counts for each metre that a wheel rolls.'),
  contact: z.boolean().default(false).describe('Whether it has the contact switch, as an input.'),
  arm: arm.optional().describe('Its arm, as in a model. The shipped firmware drives none.'),
  battery: z.strictObject(batteryFields).refine(isMeasurable, UNMEASURABLE).optional().describe('Its battery.'),
  analog: z
    .strictObject({ fullScale: z.number().default(1).describe('The value at the highest reading.') })
    .optional()
    .describe("In place of a battery: that pin as an analog input, such as a current sensor's."),
};

/** The first board is the carrier's unless it is told otherwise. */
export const firstBoard = {
  ...shared,
  address: address.default(1),
  wheels: z.boolean().default(true).describe('Whether it has wheels.'),
  lift: unlessFalse(lift, { levels: { floor: 0, bay: '10 cm' } }).describe('Its lift, or false.'),
  switches: unlessFalse(switches, { resistors: { platform: 10_000, bay: 4700 } }).describe('Its ladder, or false.'),
  servo: unlessFalse(servo, {}).describe('Its servo, or false.'),
};

export const otherBoards = z
  .record(
    z.string(),
    z.strictObject({
      ...shared,
      address,
      wheels: firstBoard.wheels.unwrap().default(false),
      lift: unlessFalse(lift, false),
      switches: unlessFalse(switches, false),
      servo: unlessFalse(servo, false),
    }),
  )
  .refine((boards) => Object.keys(boards).length < MOST_BOARDS, `A bus takes at most ${MOST_BOARDS} boards.`)
  .default({})
  .describe('Further boards on the bus, by name. Each has only what is listed, as devices such as "name-servo".');

export type BoardSettings = Values<typeof firstBoard>;

/** Each board's settings, and what the names of its devices begin with. Throws if two have one address. */
export function boardsOf(settings: BoardSettings & { otherBoards: Record<string, BoardSettings> }) {
  const others = Object.entries(settings.otherBoards).map(([name, board]) => ({ prefix: `${name}-`, board }));
  const boards = [{ prefix: '', board: settings as BoardSettings }, ...others];
  const addresses = boards.map(({ board }) => board.address);
  const twice = addresses.find((address, index) => addresses.indexOf(address) !== index);
  if (twice !== undefined) throw new Error(`Two boards have the address ${twice}. Give each its own.`);
  return boards;
}

function servoSpecOf({ min, max, speed }: NonNullable<BoardSettings['servo']>): ServoSpec {
  return { kind: 'servo', min, max, speed };
}

export function devicesOf(board: BoardSettings): Record<string, DeviceDeclaration> {
  if (board.analog && board.battery) throw new Error('"analog" and "battery" are one pin. Remove one of them.');
  const devices: Record<string, DeviceDeclaration> = board.wheels ? wheelDevices(board) : {};
  if (board.lift) {
    const { step: _, ...fields } = board.lift;
    devices.lift = { kind: 'lift', sensor: true, actuator: true, spec: { kind: 'lift', ...fields } satisfies LiftSpec };
  }
  if (board.switches) devices.switches = { kind: 'switches', fields: Object.keys(board.switches.resistors) };
  if (board.servo) devices.servo = { kind: 'servo', actuator: true, spec: servoSpecOf(board.servo) };
  if (board.arm) devices.arm = { kind: 'arm', sensor: true, actuator: true, spec: board.arm };
  if (board.contact) devices.contact = { kind: 'input', spec: { digital: true } };
  if (board.analog) devices.analog = { kind: 'input', spec: board.analog };
  if (board.battery) devices.battery = { kind: 'battery' };
  return devices;
}

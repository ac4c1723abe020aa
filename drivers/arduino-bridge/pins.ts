import { z } from 'zod';
import { toDegrees } from '../../algorithms/geometry/angles.ts';
import type { DeviceDeclaration } from '../../core/contracts/define-driver.ts';
import type { Actuator } from '../../core/contracts/device.ts';
import { share } from '../../core/values/fields.ts';
import { servo } from '../../devices/servo/index.ts';
import { servoFields } from '../../devices/servo/spec.ts';
import { outputFields } from '../../devices/signals/spec.ts';
import type { OutputSpec } from '../../devices/specs.ts';
import type { BridgeRequest } from '../../protocols/arduino-bridge.ts';
import { batteryFields, FULL_READING, isMeasurable, levelOf, UNMEASURABLE } from '../bases/analog.ts';
import type { Reporter } from '../bases/reporter.ts';

/** A Mega's. */
const HIGHEST_PIN = 69;
const HIGHEST_ANALOG_PIN = 15;
/** The requests of one round must fit in the Arduino's receive buffer of 64 bytes, with room for a stop. */
const MOST_READ = 10;
const MOST_PINS = 64;
const FULL_DUTY = 255;
const SERVO_CENTRE_DEGREES = 90;

const pin = z.int().min(2, 'Pins 0 and 1 carry the serial line.').max(HIGHEST_PIN).describe("The pin's number.");
const analogPin = z.int().min(0).max(HIGHEST_ANALOG_PIN).describe('0 for A0, 1 for A1, and so on.');
const inverted = z.boolean().default(false).describe('Whether true means a low pin.');
const { holdsLoad, restore } = outputFields;

const onePin = z.discriminatedUnion('kind', [
  z.strictObject({
    kind: z.literal('digital-input'),
    pin,
    inverted,
    pullUp: z.boolean().default(false).describe("Whether the chip's own pull-up is on."),
  }),
  z.strictObject({
    kind: z.literal('analog-input'),
    pin: analogPin,
    fullScale: z.number().default(1).describe('The value at the highest reading.'),
  }),
  z.strictObject({ kind: z.literal('battery'), pin: analogPin, ...batteryFields }).refine(isMeasurable, UNMEASURABLE),
  z.strictObject({
    kind: z.literal('digital-output'),
    pin,
    inverted,
    safe: z.boolean().default(false).describe('Its value at first, at the end and after a stop.'),
    holdsLoad,
    restore,
  }),
  z.strictObject({
    kind: z.literal('pwm'),
    pin,
    safe: share.default(0).describe('Its duty at first, at the end and after a stop.'),
    holdsLoad,
    restore,
  }),
  z
    .strictObject({
      kind: z.literal('servo').describe(servo.summary),
      ...servoFields,
      id: z.int().min(0).max(47).describe("Its place in the firmware's list."),
    })
    .refine(
      ({ min, max }) => -Math.PI / 2 <= min && min < max && max <= Math.PI / 2,
      'min must be below max, and both within 90 deg of the centre.',
    ),
]);

export type Pin = z.output<typeof onePin>;
type Output = Extract<Pin, { kind: 'digital-output' | 'pwm' }>;

export const pinsSetting = z
  .record(z.string(), onePin)
  .superRefine((pins, context) => {
    const refuse = (path: string[], message: string): void => context.addIssue({ code: 'custom', path, message });
    const all = Object.values(pins);
    if (all.length > MOST_PINS) refuse([], `There may be at most ${MOST_PINS} pins.`);
    if (all.filter(readingOf).length > MOST_READ) refuse([], `At most ${MOST_READ} pins may be read.`);
    const users = new Map<string, string>();
    for (const [name, entry] of Object.entries(pins)) {
      if (name === 'base' || name === 'odometry') refuse([name], `The wheels have the name "${name}". Choose another.`);
      const place = placeOf(entry);
      if (users.has(place)) refuse([name], `"${users.get(place)}" has ${place} already.`);
      users.set(place, name);
    }
  })
  .default({})
  .describe('Further devices on its pins, by name.');

function placeOf(entry: Pin): string {
  if (entry.kind === 'servo') return `servo ${entry.id}`;
  return readingOf(entry)?.type === 'analogRead' ? `pin A${entry.pin}` : `pin ${entry.pin}`;
}

const outputSpec = ({ kind, safe, holdsLoad, restore }: Output): OutputSpec => ({
  ...{ kind: 'output', safe },
  ...(kind === 'pwm' && { max: 1 }),
  ...(holdsLoad && { holdsLoad }),
  ...(restore && { restore }),
});

/** The same kind of device that a model would declare as its twin. */
export function declarationOf(entry: Pin): DeviceDeclaration {
  if (entry.kind === 'servo') {
    const { id: _, ...spec } = entry;
    return { kind: 'servo', actuator: true, spec };
  }
  if ('safe' in entry) return { kind: 'output', actuator: true, spec: outputSpec(entry) };
  if (entry.kind === 'battery') return { kind: 'battery' };
  return { kind: 'input', spec: entry.kind === 'analog-input' ? { fullScale: entry.fullScale } : { digital: true } };
}

/** An output gets its level before its mode, so that it does not blink. */
const takingOver = (entry: Output, value: number | boolean): BridgeRequest[] => [
  writingOf(entry, value),
  { type: 'pinMode', values: [entry.pin, 1] },
];

/** What makes an output safe. One that holds a load is safe as it is. */
export const safeOf = (entry: Pin): BridgeRequest[] =>
  'safe' in entry && !entry.holdsLoad ? [writingOf(entry, entry.safe)] : [];

/** What makes a pin ready. One that may be holding a load from an earlier run is left alone until it is commanded. */
export function setUpOf(entry: Pin): BridgeRequest[] {
  if (entry.kind === 'servo') return [{ type: 'servoRead', values: [entry.id] }];
  if ('safe' in entry) return entry.holdsLoad ? [] : takingOver(entry, entry.safe);
  if (entry.kind !== 'digital-input') return [];
  const input: BridgeRequest = { type: 'pinMode', values: [entry.pin, 0] };
  return entry.pullUp ? [input, { type: 'digitalWrite', values: [entry.pin, 1] }] : [input];
}

export function readingOf(entry: Pin): BridgeRequest | undefined {
  if (entry.kind === 'digital-input') return { type: 'digitalRead', values: [entry.pin] };
  if (entry.kind === 'analog-input' || entry.kind === 'battery') return { type: 'analogRead', values: [entry.pin] };
  return undefined;
}

/** A reading that the pin cannot give was damaged on its way. */
export function report(reporter: Reporter, name: string, entry: Pin, reading: number): void {
  if (reading < 0 || reading > (entry.kind === 'digital-input' ? 1 : FULL_READING)) return;
  if (entry.kind === 'digital-input') reporter.ifChanged(name, { value: (reading === 1) !== entry.inverted });
  if (entry.kind === 'analog-input') reporter.ifChanged(name, { value: (reading / FULL_READING) * entry.fullScale });
  if (entry.kind === 'battery') reporter.battery(name, levelOf(entry, reading));
}

interface PinWriter {
  write(...requests: BridgeRequest[]): void;
  writeNow(...requests: BridgeRequest[]): void;
}

export function actuatorOf(entry: Pin, { write, writeNow }: PinWriter): Actuator | undefined {
  if (entry.kind === 'servo') {
    const degrees = (angle: number): number => Math.round(SERVO_CENTRE_DEGREES + toDegrees(angle));
    return { command: (angle: number) => write({ type: 'servoWrite', values: [entry.id, degrees(angle)] }), stop() {} };
  }
  if (!('safe' in entry)) return undefined;
  return {
    command(value: number | boolean) {
      write(...(entry.holdsLoad ? takingOver(entry, value) : [writingOf(entry, value)]));
    },
    stop(cause) {
      if (cause === 'emergency' && !entry.holdsLoad) writeNow(...safeOf(entry));
    },
  };
}

function writingOf(entry: Output, value: number | boolean): BridgeRequest {
  if (entry.kind === 'pwm') return { type: 'pwmWrite', values: [entry.pin, Math.round(Number(value) * FULL_DUTY)] };
  return { type: 'digitalWrite', values: [entry.pin, Number(value !== entry.inverted)] };
}

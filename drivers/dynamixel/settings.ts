import { z } from 'zod';
import type { DeviceDeclaration } from '../../core/contracts/define-driver.ts';
import { mapValues } from '../../core/values/plain-data.ts';
import type { Values } from '../../core/values/ports.ts';
import { angle, duration } from '../../core/values/quantities.ts';
import { armFields } from '../../devices/arm/spec.ts';
import { servoFields } from '../../devices/servo/spec.ts';

const TURN = 2 * Math.PI;
/** One write to all of them must fit in a packet. */
const MOST_SERVOS = 24;

const mounting = {
  id: z.int().min(0).max(252).describe('Its ID on the bus.'),
  zero: angle
    .default('180 deg')
    .refine((value) => value >= 0 && value < TURN, 'It must be from 0 to 360 deg.')
    .describe("The servo's own position at an angle of zero."),
  reversed: z.boolean().default(false).describe('Whether a positive angle is clockwise, seen from its horn.'),
};
export type Mounting = Values<typeof mounting>;

const servo = z
  .strictObject({
    ...mounting,
    ...servoFields,
    tolerance: angle
      .positive()
      .optional()
      .describe('Adds the input `<name>-blocked`: true while it stands further than this from its goal.'),
  })
  .refine(({ min, max }) => min < max, 'min must be below max.')
  .refine(
    ({ zero, reversed, min, max }) =>
      [min, max].map((end) => zero + (reversed ? -end : end)).every((position) => position >= 0 && position <= TURN),
    "From its zero, min and max must stay within the servo's own 0 to 360 deg.",
  );

const joint = (axis: string) => z.strictObject(mounting).describe(`Unless it is reversed, its horn faces ${axis}.`);

const arm = z.strictObject({
  ...armFields,
  servos: z
    .strictObject({ waist: joint('up'), shoulder: joint('left'), elbow: joint('left'), wrist: joint('left') })
    .describe('All are at zero with the upper arm upright, the forearm level and ahead, and the tool hanging.'),
  linkage: z
    .enum(['serial', 'parallel'])
    .describe('`serial` if each servo rides on the link before it, and `parallel` if rods keep the links apart.'),
  tolerance: angle
    .positive()
    .default('5 deg')
    .describe('It waits for a joint that is further than this from its place.'),
});
export type ArmSettings = z.output<typeof arm>;

export const settings = {
  servos: z.record(z.string(), servo).default({}).describe('Each becomes the `servo` that it stands under.'),
  arm: arm.optional().describe('An arm of four servos, with the keys that it has in a model.'),
  period: duration.positive().default('10 ms').describe('The pause between two rounds of the bus.'),
};
type Settings = Values<typeof settings>;

export const blockedOf = (servo: string): string => `${servo}-blocked`;

/** Throws if two have one ID or one name. */
export function devicesOf({ servos, arm }: Settings): Record<string, DeviceDeclaration> {
  const ids = [...Object.values(servos), ...Object.values(arm?.servos ?? {})].map(({ id }) => id);
  const twice = ids.find((id, index) => ids.indexOf(id) !== index);
  if (twice !== undefined) throw new Error(`Two servos have the ID ${twice}. Give each its own.`);
  if (ids.length > MOST_SERVOS) throw new Error(`A bus takes at most ${MOST_SERVOS} servos.`);
  const devices: Record<string, DeviceDeclaration> = mapValues(servos, ({ min, max, speed }) => ({
    ...{ kind: 'servo', actuator: true },
    spec: { kind: 'servo', min, max, speed },
  }));
  for (const [name, { tolerance }] of Object.entries(servos)) {
    if (tolerance === undefined) continue;
    if (blockedOf(name) in servos) throw new Error(`${name} gives the input "${blockedOf(name)}". Rename that servo.`);
    devices[blockedOf(name)] = { kind: 'input', spec: { digital: true } };
  }
  if (!arm) return devices;
  if ('arm' in servos) throw new Error('The arm has the name "arm". Give the servo another.');
  const spec = { kind: 'arm', ...mapValues(armFields, (_, key) => arm[key as keyof typeof armFields]) };
  return { ...devices, arm: { kind: 'arm', sensor: true, actuator: true, spec } };
}

import { z } from 'zod';
import type { DeviceKind, DeviceKinds } from '../contracts/define-device.ts';
import type { DeviceSpec } from '../contracts/device.ts';
import { suggest } from '../values/names.ts';
import { mapValues } from '../values/plain-data.ts';
import type { Ports } from '../values/ports.ts';
import { angle, length } from '../values/quantities.ts';
import { boxSize, colour, MARKER_ERRORS, patch, position } from './appearance.ts';
import { type ErrorRange, type ErrorRanges, errorsSchema, rangesOf } from './hidden-errors.ts';
import { rigid } from './rigid.ts';
import { ownTags } from './tag.ts';

const MOST_BAYS = 8;
const MOST_MARKERS = 100;

const bay = z.strictObject({
  y: length.default(0).describe("How far its middle is to the left of the robot's centre line."),
  level: length.nonnegative().default(0).describe('The height of its floor.'),
  width: length.positive().describe('From wall to wall.'),
  depth: length.positive().describe('From its entrance to its back wall.'),
  height: length.positive().describe('From its floor to its ceiling.'),
});

const deck = z.strictObject({
  length: length.positive().describe('From the back of the body.'),
  height: length.positive().describe('Above the floor.'),
});

const point = position.extend({ heading: angle.default(0).describe('The direction that it points in.') });

const marker = patch.safeExtend({ errors: errorsSchema(MARKER_ERRORS) });

const fields = z.strictObject({
  version: z.literal(1).describe('The version of this format.'),
  name: z.string().describe('What this kind of robot is called.'),
  size: boxSize.describe('Its body: a box, whose centre is the point that it turns about.'),
  colour: colour.prefault('grey').describe("Its body's colour, as a name or '#rrggbb'."),
  rigid,
  bays: z.record(z.string(), bay).default({}).describe('Hollows that open in its front face, by name.'),
  deck: deck.optional().describe('The rear of its top, if that is lower than the front: a place for loads.'),
  markers: z.array(marker).max(MOST_MARKERS).default([]).describe('Coloured patches that cameras can see on it.'),
  tags: ownTags,
  points: z.record(z.string(), point).default({}).describe('Points that a trace follows, as robot.point.'),
});

export type RobotModel = z.output<typeof fields> & {
  devices: Record<string, DeviceSpec>;
  /** The hidden errors that are written with its devices and markers. */
  errors?: ErrorRanges;
};
export type Bay = z.output<typeof bay>;

type Refuse = (path: readonly string[], message: string) => void;

/** Reads a device as a model has it: its spec, and its hidden errors. */
const modelledSpecOf = ({ spec, errors }: DeviceKind): z.ZodType =>
  errors ? (spec as z.ZodObject).extend({ errors: errorsSchema(errors) }) : spec;

/** Moves the hidden errors out of the devices and markers, so that no spec that reaches a skill can hold them. */
function withErrorsApart(model: RobotModel, kinds: DeviceKinds): RobotModel {
  const ranges: [string, ErrorRange][] = [];
  const without = <Part extends object>(part: Part, declared: Ports, path: string): Part => {
    const { errors, ...stated } = part as { errors?: unknown };
    ranges.push(...rangesOf(declared, errors, path));
    return stated as Part;
  };
  const devices = mapValues(model.devices, (spec, name) => without(spec, kinds.get(spec.kind)?.errors ?? {}, name));
  const markers = model.markers.map((one, index) => without(one, MARKER_ERRORS, `markers.${index}`));
  return { ...model, devices, markers, ...(ranges.length > 0 && { errors: Object.fromEntries(ranges) }) };
}

function createModelSchema(kinds: DeviceKinds) {
  const specs = [...kinds.values()].flatMap((kind) => (kind.fromService ? [] : [modelledSpecOf(kind)]));
  const anySpec = z.discriminatedUnion('kind', specs as never) as unknown as z.ZodType<DeviceSpec, DeviceSpec>;
  const devices = z.record(z.string(), anySpec).default({}).describe('Its sensors and actuators, by name.');
  const read = fields.extend({ devices }).overwrite((model) => withErrorsApart(model, kinds));
  return read.superRefine((model, context) => {
    const refuse: Refuse = (path, message) => context.addIssue({ code: 'custom', path: [...path], message });
    checkBays(model, refuse);
    for (const side of ['length', 'height'] as const) {
      if (model.deck && model.deck[side] >= model.size[side])
        refuse(['deck', side], `It must be less than the body's ${side}.`);
    }
    for (const [name, spec] of Object.entries(model.devices))
      checkDevice(model.devices, name, kinds.get(spec.kind), (path, message) =>
        refuse(['devices', name, ...path], message),
      );
  });
}

export type ModelSchema = ReturnType<typeof createModelSchema>;

const schemas = new WeakMap<DeviceKinds, ModelSchema>();

/** Reads a robot as data: its size, its devices and where they sit. */
export function modelSchemaOf(kinds: DeviceKinds): ModelSchema {
  if (!schemas.has(kinds)) schemas.set(kinds, createModelSchema(kinds));
  return schemas.get(kinds) as ModelSchema;
}

function checkBays({ size, bays }: RobotModel, refuse: Refuse): void {
  if (Object.keys(bays).length > MOST_BAYS) refuse(['bays'], `A robot may have at most ${MOST_BAYS} bays.`);
  for (const [name, { y, level, width, depth, height }] of Object.entries(bays)) {
    const tooLarge = (field: string, cause: string): void => refuse(['bays', name, field], `The bay ${cause}.`);
    if (Math.abs(y) + width / 2 >= size.width / 2) tooLarge('width', `leaves no wall in a body ${size.width} m wide`);
    if (depth >= size.length) tooLarge('depth', `leaves no back wall in a body ${size.length} m long`);
    if (level + height > size.height) tooLarge('height', `rises above the body, which is ${size.height} m high`);
  }
}

/** Checks one of a robot's devices among the others. */
export function checkDevice(
  devices: RobotModel['devices'],
  name: string,
  declared: DeviceKind | undefined,
  refuse: Refuse,
): void {
  const spec = devices[name] as DeviceSpec;
  const namesOf = (kind: string): string[] => Object.keys(devices).filter((other) => devices[other]?.kind === kind);
  const expectDevice = (path: readonly string[], kind: string, wanted: string | undefined): void => {
    if (wanted !== undefined && !namesOf(kind).includes(wanted))
      refuse(path, `There is no ${kind} "${wanted}". ${suggest(wanted, namesOf(kind))}`);
  };
  const { single, check } = declared ?? {};
  const [first] = namesOf(spec.kind);
  if (single && first !== name)
    refuse(['kind'], `A robot has one ${spec.kind}, and "${first}" is that already. Remove one.`);
  check?.({ spec, devices, refuse, expectDevice });
}

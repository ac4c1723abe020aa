import { z } from 'zod';
import { type DeviceSpec, deviceSpec, ROLES, type SpecOf } from '../device-specs.ts';
import { suggest } from '../values/names.ts';
import { angle, length } from '../values/quantities.ts';
import { boxSize, colour, patch, position } from './appearance.ts';
import { rigid } from './rigid.ts';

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

const fields = z.strictObject({
  version: z.literal(1).describe('The version of this format.'),
  name: z.string().describe('What this kind of robot is called.'),
  size: boxSize.describe('Its body: a box, whose centre is the point that it turns about.'),
  colour: colour.prefault('grey').describe("Its body's colour, as a name or '#rrggbb'."),
  rigid,
  bays: z.record(z.string(), bay).default({}).describe('Hollows that open in its front face, by name.'),
  deck: deck.optional().describe('The rear of its top, if that is lower than the front: a place for loads.'),
  markers: z.array(patch).max(MOST_MARKERS).default([]).describe('Coloured patches that cameras can see on it.'),
  points: z.record(z.string(), point).default({}).describe('Points that a trace follows, as robot.point.'),
  devices: z.record(z.string(), deviceSpec).default({}).describe('Its sensors and actuators, by name.'),
});

export type RobotModel = z.output<typeof fields>;
export type Bay = z.output<typeof bay>;
/** On a rig, `resolution` is one encoder count, in metres. */
export type BaseSpec = SpecOf<'base'> & { readonly resolution?: number };
export type CameraSpec = SpecOf<'camera'>;
export type LiftSpec = SpecOf<'lift'>;
export type ServoSpec = SpecOf<'servo'>;

type Refuse = (path: string[], message: string) => void;

/**
 * A robot as data: its size, its devices and where they sit.
 *
 * @example
 * robotModelSchema.parse({ version: 1, name: 'brick', size: { length: '30 cm', width: '20 cm', height: '10 cm' } });
 */
export const robotModelSchema = fields.superRefine((model, context) => {
  const refuse: Refuse = (path, message) => context.addIssue({ code: 'custom', path, message });
  checkBays(model, refuse);
  for (const side of ['length', 'height'] as const) {
    if (model.deck && model.deck[side] >= model.size[side])
      refuse(['deck', side], `It must be less than the body's ${side}.`);
  }
  for (const [name, spec] of Object.entries(model.devices)) {
    checkDevice(model, name, spec, (path, message) => refuse(['devices', name, ...path], message));
  }
});

/**
 * Every device that a model gives a robot.
 *
 * @example
 * devicesOf(carrier).get('lift'); // { kind: 'lift', sensor: true, actuator: true }
 */
export function devicesOf(model: RobotModel): Map<string, { kind: string; sensor: boolean; actuator: boolean }> {
  return new Map(Object.entries(model.devices).map(([name, { kind }]) => [name, { kind, ...ROLES[kind] }]));
}

/** A model's devices of one kind, by name. */
export function specsOf<Kind extends DeviceSpec['kind']>(model: RobotModel, kind: Kind): Map<string, SpecOf<Kind>> {
  const entries = Object.entries(model.devices);
  return new Map(entries.filter((entry): entry is [string, SpecOf<Kind>] => entry[1].kind === kind));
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

function checkDevice(model: RobotModel, name: string, spec: DeviceSpec, refuse: Refuse): void {
  const [first] = specsOf(model, spec.kind).keys();
  if ((spec.kind === 'base' || spec.kind === 'battery') && first !== name) {
    refuse(['kind'], `A robot has one ${spec.kind}, and "${first}" is that already. Remove one.`);
  }
  if (spec.kind === 'odometry' && specsOf(model, 'base').size === 0) {
    refuse(['kind'], 'Odometry counts the turns of wheels. Add a device of the kind base.');
  }
  if (spec.kind === 'battery' && spec.drivingLife > spec.idleLife) {
    refuse(['drivingLife'], 'A charge cannot last longer when driving than at rest. Make it at most idleLife.');
  }
  if (spec.kind === 'servo' && spec.min >= spec.max) refuse(['max'], 'It must be above min.');
  if (spec.kind === 'camera' && spec.pan !== undefined) {
    const servos = specsOf(model, 'servo');
    if (!servos.has(spec.pan)) refuse(['pan'], `There is no servo "${spec.pan}". ${suggest(spec.pan, servos.keys())}`);
  }
  if (spec.kind === 'camera' && spec.arm !== undefined) {
    const arms = specsOf(model, 'arm');
    if (!arms.has(spec.arm)) refuse(['arm'], `There is no arm "${spec.arm}". ${suggest(spec.arm, arms.keys())}`);
  }
  if (spec.kind === 'gripper') {
    const [lifts, servos] = [specsOf(model, 'lift'), specsOf(model, 'servo')];
    for (const lift of spec.lifts?.filter((one) => !lifts.has(one)) ?? [])
      refuse(['lifts'], `There is no lift "${lift}". ${suggest(lift, lifts.keys())}`);
    if (spec.flip && !servos.has(spec.flip.servo))
      refuse(['flip', 'servo'], `There is no servo "${spec.flip.servo}". ${suggest(spec.flip.servo, servos.keys())}`);
  }
  if (spec.kind === 'lift') {
    for (const [level, height] of Object.entries(spec.levels)) {
      if (height > spec.travel) refuse(['levels', level], `It is above the lift's travel of ${spec.travel} m.`);
    }
  }
  if (spec.kind === 'switches') {
    const names = Object.keys(spec.switches);
    for (const wired of Object.keys(spec.ladder?.resistors ?? {}).filter((one) => !names.includes(one))) {
      refuse(['ladder', 'resistors', wired], `There is no switch "${wired}". ${suggest(wired, names)}`);
    }
    const lifts = specsOf(model, 'lift');
    for (const [switchName, { lift }] of Object.entries(spec.switches)) {
      if (lift === undefined || lifts.has(lift)) continue;
      refuse(['switches', switchName, 'lift'], `There is no lift "${lift}". ${suggest(lift, lifts.keys())}`);
    }
  }
}

import { z } from 'zod';
import { compose, ORIGIN } from '../algorithms/geometry/pose.ts';
import type { DeviceKinds } from '../core/contracts/define-device.ts';
import type { Exchange } from '../core/contracts/talk.ts';
import type { Datum } from '../core/files/datum.ts';
import { listOf } from '../core/files/fields.ts';
import type { Problems } from '../core/files/problem.ts';
import { matchName, suggest } from '../core/values/names.ts';
import { angle, length } from '../core/values/quantities.ts';
import type { RobotModel } from '../core/world/robot-model.ts';
import { ownTags } from '../core/world/tag.ts';
import { specsOf } from '../devices/specs.ts';
import type { Start } from '../sim/body.ts';
import { UNSETTLED } from '../trees/expression/compile.ts';
import { fillParams } from '../trees/formats/yaml/bind.ts';
import type { Context } from '../trees/formats/yaml/context.ts';
import { readBySchema } from './by-schema.ts';
import { devicesOfModel, factsOf } from './check-devices.ts';
import { checkRobot } from './check-robot.ts';
import type { Library } from './library.ts';
import type { RobotPlan } from './plan.ts';
import { readAttached } from './read-attached.ts';
import { devicesOnRig } from './rig/fit.ts';
import type { RigPlan } from './rig/plan.ts';
import { NUMBER, type RobotFields } from './robot-copies.ts';
import type { Places, SiteReader } from './site.ts';
import type { TaskTable } from './task-table.ts';

export interface Team {
  readonly names: readonly string[];
  readonly outside?: readonly string[] | undefined;
  /** `undefined` if they could not be read. */
  readonly places: Places | undefined;
  readonly library: Library;
  readonly kinds: DeviceKinds;
  readonly context: Context;
  readonly site: SiteReader;
  readonly table: TaskTable;
  /** The robots that have been planned so far. */
  readonly earlier: ReadonlyMap<string, RobotPlan>;
  readonly rig?: RigPlan | undefined;
}

export const poseSchema = z.strictObject({
  x: length.default(0).describe("Along the world's x axis."),
  y: length.default(0).describe("Along the world's y axis."),
  heading: angle.default(0).describe('Counter-clockwise from the x axis.'),
});

/** Reads one robot of a mission, and checks all that it would do against what it has. */
export function planRobot(name: string, fields: RobotFields, whole: Team): RobotPlan {
  const team = fields[NUMBER] ? withParam(whole, NUMBER, fields[NUMBER]) : whole;
  const { context, table, kinds } = team;
  const { problems } = context;
  const model = readModel(fields, team);
  const services = listOf(fields.services).map((datum) => readAttached('service', datum, team));
  // A service in a file that could not be loaded may publish any sensor.
  const areServicesKnown = !team.library.isPartial || services.every((read) => read.length > 0);
  const companions = [
    ...services.flat(),
    ...listOf(fields.filters).flatMap((datum) => readAttached('filter', datum, team)),
  ].map(({ part, ...given }) => ({ companion: part, ...given }));
  const root = fields.do;
  const tree = root && problems.attempt(() => table.tree({ name, blueprint: context.read(root, context) }));

  const modelled = fields.model && !model ? undefined : devicesOfModel(model, kinds);
  const devices = team.rig ? devicesOnRig(team.rig.robots.get(name), modelled, kinds, problems) : modelled;
  for (const { kind, device } of companions.map(({ companion }) => companion))
    if (kind === 'service') devices?.set(device, factsOf({ kind: device }, kinds));
  const exchanges: Exchange[] = [];
  const facts = {
    exchanges,
    name,
    devices: areServicesKnown ? devices : undefined,
    kinds,
    places: team.places && Object.keys(team.places),
    team: team.names,
    outside: team.outside,
    params: [...context.params.keys()],
    unwritten: context.lenient ? 'warning' : 'error',
    invoked: table.invoked.bind(table),
  } as const;
  for (const { companion, inputs, place } of companions) checkRobot(companion.outline(inputs), place, facts, problems);
  if (tree) problems.attempt(() => checkRobot(tree.outline({}), root.place, facts, problems));
  const start = readStart(fields.start, model, team) ?? ORIGIN;
  return { name, model, start, tree, companions, exchanges, devices: devices ?? modelled };
}

/** Its model, with the robot's own tags added. */
function readModel({ model: named, tags: own }: RobotFields, { site, kinds, library, context }: Team) {
  const model = named && site.model(named, kinds, library.isPartial);
  if (own && !named) context.problems.error(own.keyPlace, 'Only a simulated robot carries tags. Give it a "model".');
  const tags = own && readBySchema(ownTags, fillParams(own, context), context.problems);
  return model && tags ? { ...model, tags: [...(model.tags ?? []), ...tags] } : model;
}

const withParam = (team: Team, name: string, value: unknown): Team => ({
  ...team,
  context: { ...team.context, params: new Map(team.context.params).set(name, value) },
});

function readStart(
  given: Datum | undefined,
  model: RobotModel | undefined,
  team: Team,
): RobotPlan['start'] | undefined {
  const { context, places, names, earlier } = team;
  const datum = given && fillParams(given, context);
  if (!datum || datum.isEmpty || datum.value === UNSETTLED) return undefined;
  if (typeof datum.value !== 'string') {
    const heading = datum.at('heading');
    if (typeof heading.value === 'number' && Math.abs(heading.value) > 2 * Math.PI)
      context.problems.warn(
        heading.place,
        `A bare ${heading.value} is in radians. Did you mean "${heading.value} deg"?`,
      );
    return readBySchema(poseSchema, datum, context.problems);
  }
  const known = Object.keys(places ?? {});
  const spot = places?.[matchName(datum.value, known) ?? ''];
  const isAboard = !spot && names.some((robot) => String(datum.value).startsWith(`${robot}.`));
  if (isAboard) return model && startAboard(datum, model, earlier, context.problems);
  if (places && !spot)
    context.problems.error(datum.place, `There is no place "${datum.value}". ${suggest(datum.value, known)}`);
  return spot && { ...spot, heading: spot.heading ?? 0 };
}

/** Metres between a child's nose and the back wall: near enough to close a switch there. */
const BACK_GAP = 0.004;

/** Reads `mother.bay-1` or `mother.lift`: in a bay or on the platform of an earlier robot, facing inward. */
function startAboard(
  datum: Datum,
  child: RobotModel,
  earlier: ReadonlyMap<string, RobotPlan>,
  problems: Problems,
): Start | undefined {
  const [robot = '', ...rest] = String(datum.value).split('.');
  const carrier = earlier.get(robot);
  if (!carrier) {
    problems.error(datum.place, `To start aboard ${robot}, a robot must come after it under "robots". Move it down.`);
    return undefined;
  }
  if (!carrier.model) return undefined;
  const spots = spotsAboard(carrier.model, child);
  const spot = spots.get(matchName(rest.join('.'), spots.keys()) ?? '');
  if (spot) return { ...compose(carrier.start, { ...spot, heading: Math.PI }), z: spot.z };
  const name = rest.join('.');
  problems.error(datum.place, `${robot} has no bay or lift "${name}". ${suggest(name, spots.keys())}`);
  return undefined;
}

function spotsAboard(carrier: RobotModel, child: RobotModel): Map<string, Record<'x' | 'y' | 'z', number>> {
  const atEntrance = (carrier.size.length + child.size.length) / 2;
  return new Map([
    ...[...specsOf(carrier, 'lift')].map(
      ([name, { platform }]) => [name, { x: platform.x, y: platform.y, z: 0 }] as const,
    ),
    ...Object.entries(carrier.bays).map(
      ([name, { y, level, depth }]) => [name, { x: atEntrance - depth + BACK_GAP, y, z: level }] as const,
    ),
  ]);
}

import { z } from 'zod';
import { ORIGIN } from '../algorithms/geometry/pose.ts';
import { Datum } from '../core/datum.ts';
import type { Companion } from '../core/define-service.ts';
import { fieldsOf, listOf, textOf } from '../core/fields.ts';
import { matchName, suggest } from '../core/names.ts';
import { isRecord } from '../core/plain-data.ts';
import { parsePort } from '../core/ports.ts';
import { angle, length } from '../core/quantities.ts';
import { devicesOf, type RobotModel } from '../core/robot-model.ts';
import type { Exchange } from '../core/talk.ts';
import { fixedValue } from '../trees/binding.ts';
import { checkPorts } from '../trees/check-tree.ts';
import { defineNode } from '../trees/define-node.ts';
import { UNSETTLED } from '../trees/expression/compile.ts';
import { fillParams } from '../trees/formats/yaml/bind.ts';
import type { Context } from '../trees/formats/yaml/context.ts';
import { readInputs, readShortInputs } from '../trees/formats/yaml/ports.ts';
import { readBySchema } from './by-schema.ts';
import { checkRobot, type DeviceFacts } from './check-robot.ts';
import { isCompanion, type Library } from './library.ts';
import type { RobotPlan } from './plan.ts';
import { devicesOnRig } from './rig/fit.ts';
import type { RigPlan } from './rig/plan.ts';
import type { ROBOT_KEYS } from './settings.ts';
import type { Places, SiteReader } from './site.ts';
import { startAboard } from './start-aboard.ts';
import type { TaskTable } from './task-table.ts';

export type RobotFields = Partial<Record<keyof typeof ROBOT_KEYS, Datum>>;

export interface Team {
  readonly names: readonly string[];
  readonly outside?: readonly string[] | undefined;
  /** `undefined` if they could not be read. */
  readonly places: Places | undefined;
  readonly library: Library;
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
export function planRobot(name: string, fields: RobotFields, team: Team): RobotPlan {
  const { context, table } = team;
  const { problems } = context;
  const model = fields.model && team.site.model(fields.model);
  const services = listOf(fields.services).map((datum) => readCompanion('service', datum, team));
  // A service in a file that could not be loaded may publish any sensor.
  const areServicesKnown = !team.library.isPartial || services.every((read) => read.length > 0);
  const companions = [
    ...services.flat(),
    ...listOf(fields.filters).flatMap((datum) => readCompanion('filter', datum, team)),
  ];
  const root = fields.do;
  const tree = root && problems.attempt(() => table.tree({ name, blueprint: context.read(root, context) }));

  const modelled = fields.model && !model ? undefined : devicesIn(model);
  const devices = team.rig ? devicesOnRig(team.rig.robots.get(name), modelled, problems) : modelled;
  const exchanges: Exchange[] = [];
  const facts = {
    exchanges,
    name,
    devices: devices && areServicesKnown ? withServices(devices, companions) : undefined,
    places: team.places && Object.keys(team.places),
    team: team.names,
    outside: team.outside,
    params: [...context.params.keys()],
    unwritten: context.lenient ? 'warning' : 'error',
    invoked: table.invoked.bind(table),
  } as const;
  for (const { companion, inputs, place } of companions) checkRobot(companion.outline(inputs), place, facts, problems);
  if (tree) problems.attempt(() => checkRobot(tree.outline({}), root.place, facts, problems));
  return { name, model, start: readStart(fields.start, model, team) ?? ORIGIN, tree, companions, exchanges };
}

function devicesIn(model: RobotModel | undefined): Map<string, DeviceFacts> {
  const devices = new Map<string, DeviceFacts>();
  for (const [name, facts] of model ? devicesOf(model) : []) {
    const spec = model?.devices[name];
    devices.set(name, { ...facts, fields: spec?.kind === 'switches' ? Object.keys(spec.switches) : undefined });
  }
  return devices;
}

function withServices(devices: Map<string, DeviceFacts>, companions: RobotPlan['companions']): typeof devices {
  for (const { companion } of companions) {
    if (companion.kind === 'service')
      devices.set(companion.device, { kind: companion.device, sensor: true, actuator: false });
  }
  return devices;
}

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

/** Reads `speed-limit`, `speed-limit: 0.2 m/s`, or `{ filter: speed-limit, with: ... }`, as a leaf would be read. */
function readCompanion(kind: Companion['kind'], datum: Datum, { library, context }: Team) {
  const { problems } = context;
  const known = new Map([...library.ofKind(isCompanion)].filter(([, companion]) => companion.kind === kind));
  const [first, second] = datum.entries();
  const isShort = first && !second && !matchName(first[0], [kind]);
  const fields = isRecord(datum.value) && !isShort ? fieldsOf(datum, [kind, 'with'], problems) : {};
  const named = isShort ? new Datum(first[0], first[1].keyPlace) : (fields[kind] ?? datum);

  const isItself = isRecord(named.value) && 'attach' in named.value;
  const name = isItself ? undefined : textOf(named, `the name of a ${kind}`, problems);
  const companion = isItself
    ? (named.value as unknown as Companion)
    : known.get(matchName(name ?? '', known.keys()) ?? '');
  if (name !== undefined && !companion) {
    const message = `Unknown ${kind} "${name}". ${suggest(name, known.keys())}`;
    problems.add({ ...named.place, severity: library.isPartial ? 'warning' : 'error', message });
  }
  if (!companion) return [];

  const { place } = named;
  const definition = defineNode({ name: companion.name, summary: '', inputs: companion.inputs, tick: () => 'running' });
  const bindings = isShort
    ? readShortInputs(first[1], definition, context)
    : readInputs(fields.with, Object.keys(companion.inputs), context);
  checkPorts({ definition, inputs: bindings, outputs: {}, children: [], place }, problems);
  for (const { reads, place: at = place } of Object.values(bindings))
    for (const { name: key } of reads)
      problems.error(at, `Unknown param "${key}". ${suggest(key, context.params.keys())}`);
  const inputs = Object.entries(companion.inputs).flatMap(([key, port]) => {
    const parsed = parsePort(port, fixedValue(bindings[key]));
    return parsed.ok && parsed.value !== undefined ? [[key, parsed.value]] : [];
  });
  return [{ companion, inputs: Object.fromEntries(inputs), place }];
}

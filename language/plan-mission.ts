import { basename } from 'node:path';
import type { DeviceKinds } from '../core/contracts/define-device.ts';
import { OPERATOR } from '../core/contracts/link.ts';
import { refuseBlanks } from '../core/files/blanks.ts';
import { Datum } from '../core/files/datum.ts';
import { fieldsOf, keysOf, listOf, mappingOf, partOf } from '../core/files/fields.ts';
import { Problems } from '../core/files/problem.ts';
import { createRandom } from '../core/kernel/random.ts';
import { checkContacts, checkWorld } from '../sim/check-world.ts';
import { furnished } from '../sim/furniture.ts';
import { fillParams } from '../trees/formats/yaml/bind.ts';
import { createReader } from '../trees/formats/yaml/read-node.ts';
import { readBySchema } from './by-schema.ts';
import { checkReceives } from './check-receives.ts';
import { checkTeamQueues } from './check-team-queue.ts';
import { CLAIM_KEYS, readClaims } from './claims.ts';
import { isTree, type Library } from './library.ts';
import { type Overrides, settleParams } from './params.ts';
import type { Plan, PlanOptions, RobotPlan } from './plan.ts';
import { planRobot } from './plan-robot.ts';
import { readAttached } from './read-attached.ts';
import { checkReferee, readWorldReferee } from './referees.ts';
import { fitRig, onRig } from './rig/fit.ts';
import { copiesOf, type RobotFields } from './robot-copies.ts';
import { COPY_KEYS, MISSION_KEYS, ROBOT_KEYS, settingsSchema } from './settings.ts';
import { settleErrors } from './settle-errors.ts';
import { readShared, withCoordinator } from './shared.ts';
import { shipped } from './shipped.ts';
import { SiteReader } from './site.ts';
import { TaskTable } from './task-table.ts';

export const TOP_KEYS = [...keysOf(MISSION_KEYS), ...keysOf(settingsSchema.shape), ...keysOf(ROBOT_KEYS)];

/** The name of the robot of a mission that has just a `do`. */
export const ONLY_ROBOT = 'robot';
export const DEFAULT_SEED = 1;

/** A mission's file and all that it uses, read once for any number of runs. */
interface MissionText {
  readonly name: string;
  readonly datum: Datum;
  readonly fields: Partial<Record<(typeof TOP_KEYS)[number], Datum>>;
  readonly library: Library;
  readonly lenient: boolean;
  readonly parsed: Map<string, Datum>;
  /** Whether only the places of the mission's world are read. */
  readonly skipsWorld: boolean;
}

/** Settles and checks one run. If `problems` then has an error, the plan is only as much as could be made out. */
export function planMission(
  text: MissionText,
  options: PlanOptions,
  problems: Problems,
): Omit<Plan, 'warnings' | 'origin'> {
  const { datum, fields, library, lenient, skipsWorld } = text;
  const { seed = DEFAULT_SEED, substitute } = options;
  const settle = (set: Overrides, found: Problems) =>
    settleParams(fields.params, set, createRandom(seed).fork('params'), found);
  // A rig takes its share of `set` once it knows the robots, so mistakes in the params are reported only then.
  const entries = robotsOf(text, () => settle(options.set ?? {}, new Problems()), problems);
  refuseBlanks(fields, ['world', 'map', 'referees', 'places', ...CLAIM_KEYS], problems);
  for (const [, robot] of entries) refuseBlanks(robot, ['model', 'start', 'services', 'filters'], problems);
  const names = entries.map(([name]) => name);
  const facts = { robots: names, kinds: library.kinds, params: fields.params?.entries().map(([name]) => name) ?? [] };
  const { rig, set } = fitRig(options, facts, problems);
  const kinds = rig?.kinds ?? library.kinds;
  const params = settle(set, problems);
  const subtrees = library.ofKind(isTree);
  const context = createReader({ vocabulary: { nodes: library.nodes(), subtrees }, params, problems, lenient });

  const written = keysOf(settingsSchema.shape).flatMap((key) => (fields[key] ? [[key, fields[key]] as const] : []));
  const filled = written.map(([key, part]) => [key, key === 'summary' ? part : fillParams(part, context)] as const);
  const settings = readBySchema(settingsSchema, Datum.of(new Map(filled), datum.place), problems);

  const site = new SiteReader(context, text.parsed);
  const shared = site.places(fields.places);
  const isSimulated = fields.world || entries.some(([, robot]) => robot.model);
  const world = fields.world ?? new Datum({}, datum.place);
  const stage = isSimulated && !skipsWorld ? site.world(world, shared ?? {}) : undefined;
  const worldReferee = stage && readWorldReferee(stage.datum, problems, library);
  const worldPlaces = !isSimulated ? {} : skipsWorld ? site.placesOfWorld(world) : stage?.world.places;
  const own = rig?.places ?? worldPlaces;
  const places = shared && own && { ...shared, ...own };

  const table = new TaskTable({ library, context, substitute, period: settings?.period });
  const earlier = new Map<string, RobotPlan>();
  const outside = settings?.team.outside;
  for (const name of outside?.filter((peer) => peer === OPERATOR || names.includes(peer)) ?? [])
    problems.error((fields.team ?? datum).keyPlace, `An outside peer cannot be called "${name}". Rename it.`);
  const team = { names, outside, places, library, kinds, context, site, table, earlier, rig };
  for (const [name, robot] of entries) earlier.set(name, planRobot(name, robot, team));
  const robots = settleErrors([...earlier.values()], seed, options.errors, problems);
  // A stub sends nothing, and after another mistake a sender may be missing.
  if (!substitute && !problems.hasErrors) {
    const talk = { declared: Object.keys(settings?.team.messages ?? {}), hasOutsidePeers: Boolean(outside?.length) };
    checkReceives({ ...talk, robots, tasks: table.tasks, isOwn: (name) => library.isOwn(name) }, problems);
    checkTeamQueues({ robots, tasks: table.tasks, places: Object.keys(places ?? {}) }, problems);
  }
  const attached = listOf(fields.referees).flatMap((entry) => readAttached('referee', entry, team));
  if (attached[0] && !isSimulated)
    problems.error(attached[0].place, 'Nothing is simulated for it to judge. Give a robot a "model".');
  const referees = [
    ...(worldReferee ? [worldReferee] : []),
    ...attached.map(({ part, inputs, place }) => ({ referee: part, inputs, placeOf: () => place })),
  ];

  // A subtree that nothing uses yet has its mistakes found all the same. An XML tree's are warnings by now.
  const used = new Set([...context.done.keys()].map((key) => JSON.parse(key)[0]));
  for (const subtree of subtrees.values())
    if ('body' in subtree && !used.has(subtree.name)) problems.attempt(() => table.ofSubtree(subtree));
  const contacts = settings?.contacts ?? [];
  if (fields.contacts && contacts.length > 0 && !isSimulated)
    problems.error(fields.contacts.keyPlace, 'Nothing is simulated that could touch. Give a robot a "model".');
  const referee = worldReferee && { kind: worldReferee.referee.name, ...worldReferee.inputs };
  const staged = stage && {
    ...furnished(
      stage.world,
      robots.flatMap(({ model, start }) => (model ? start : [])),
      createRandom(seed).fork('furniture'),
    ),
    ...(referee && { referee }),
    contacts: [...stage.world.contacts, ...contacts],
  };
  if (stage && entries.every(([, { model }], index) => !model || robots[index]?.model)) {
    checkFit(stage, robots, new Map(entries), kinds, problems);
    const models = new Map(robots.flatMap(({ name, model }) => (model ? [[name, model] as const] : [])));
    for (const read of referees) checkReferee(read, models, Object.keys(stage.world.items), problems);
    for (const { path, message } of checkContacts({ ...stage.world, contacts }, [...models.keys()]))
      problems.error(path.reduce(stepInto, datum).place, message);
  }

  const { name = text.name, timeout, deadline, calendar = {} } = settings ?? {};
  const { tasks } = table;
  const sharing = readShared(fields.shared, fields.team?.at('coordinator'), { ...team, robots, tasks });
  const plan = {
    kinds,
    name,
    seed,
    params: Object.fromEntries(params),
    timeout,
    deadline,
    calendar,
    team: settings?.team,
    shared: sharing,
    world: staged,
    referees: referees.map(({ placeOf: _, ...named }) => named),
    map:
      fields.map?.isEmpty === false
        ? site.map(fields.map, [...Object.values(places ?? {}), ...robots.map(({ start }) => start)])
        : undefined,
    places: places ?? {},
    robots: withCoordinator(robots, sharing),
    tasks,
    claims: readClaims(fields, robots, tasks, context, substitute !== undefined),
    asWritten: asWritten(text, entries),
  };
  return onRig(plan, rig);
}

/** A shipped world or model counts by its name alone, and a path by its file's name and what the file says. */
function asWritten({ fields, parsed }: MissionText, robots: readonly [string, RobotFields][]): unknown {
  const sites = [fields.world, ...robots.map(([, { model }]) => model)].map((datum) => datum?.value);
  const ours = [...shipped('world').values(), ...shipped('model').values()];
  const files = [...parsed].flatMap(([file, { value }]) => (ours.includes(file) ? [] : [value]));
  const named = sites.map((value) => (typeof value === 'string' ? basename(value, '.yaml') : value));
  return [fields.team?.value, fields.calendar?.value, named, files];
}

function robotsOf(
  { datum, fields }: MissionText,
  paramsOf: () => ReadonlyMap<string, unknown>,
  problems: Problems,
): [string, RobotFields][] {
  if (!fields.robots && fields.do) return [[ONLY_ROBOT, fields]];
  for (const key of fields.robots ? keysOf(ROBOT_KEYS) : []) {
    if (fields[key])
      problems.error(fields[key].keyPlace, `"${key}" belongs to a robot. Indent it under one, in "robots".`);
  }
  const robots = mappingOf(fields.robots, problems).flatMap(([name, robot]) => {
    if (name === OPERATOR || name === '')
      problems.error(robot.keyPlace, `A robot cannot be called "${name}". Rename it.`);
    return copiesOf(name, fieldsOf(robot, keysOf({ ...ROBOT_KEYS, ...COPY_KEYS }), problems), paramsOf, problems);
  });
  for (const [name] of robots.filter(([name], index) => robots.findIndex(([other]) => other === name) < index))
    problems.error(
      (fields.robots as Datum).at(name).keyPlace,
      `A "count" makes a robot called "${name}" too. Rename this one.`,
    );
  if (!robots.some(([, robot]) => robot.do) && !problems.hasErrors)
    problems.error(
      fields.robots?.keyPlace ?? datum.place,
      'No robot has anything to do. Add "robots", and give one a "do".',
    );
  return robots;
}

function checkFit(
  { world, datum }: NonNullable<ReturnType<SiteReader['world']>>,
  robots: readonly RobotPlan[],
  written: ReadonlyMap<string, RobotFields>,
  kinds: DeviceKinds,
  problems: Problems,
): void {
  // After any other mistake, a start may be only a stand-in.
  const entrants = robots.flatMap(({ name, model, start }) =>
    model ? [{ name, model, start: problems.hasErrors ? undefined : start }] : [],
  );
  for (const { path, message } of checkWorld(world, entrants, kinds)) {
    const robot = path[0] === 'robots' ? written.get(String(path[1])) : undefined;
    const key = path[2] === 'model' ? robot?.model : (robot?.start ?? robot?.model);
    problems.error(key ? key.keyPlace : path.reduce(stepInto, datum).place, message);
  }
}

/** The world's checks name each key by its proper spelling, and the file need not. */
const stepInto = (datum: Datum, key: string | number): Datum =>
  (datum.at(key).isEmpty && partOf(datum, String(key))) || datum.at(key);

import { join } from 'node:path';
import { refuseBlanks } from '../../core/files/blanks.ts';
import { Datum } from '../../core/files/datum.ts';
import { checkVersion, fieldsOf, keysOf, listOf, mappingOf, partOf } from '../../core/files/fields.ts';
import { Problems, startOf } from '../../core/files/problem.ts';
import { createRandom } from '../../core/kernel/random.ts';
import { matchName } from '../../core/values/names.ts';
import { fillParams } from '../../trees/formats/yaml/bind.ts';
import { readBySchema } from '../by-schema.ts';
import { nameOfFile } from '../load-uses.ts';
import { type Overrides, settleParams } from '../params.ts';
import { SiteReader } from '../site.ts';
import { readLenders, withBorrowed } from './borrowed.ts';
import { kindsWith, loadRigModules, type RigModules } from './drivers.ts';
import { RIG_KEYS, refusingWrongUnits, rigSettings } from './format.ts';
import type { Rig, RobotRig, SettledRig } from './plan.ts';
import { readRig } from './read.ts';
import { ROBOT_RIG_KEYS, readRobotRig } from './robot.ts';

const TOP_KEYS = [...keysOf(RIG_KEYS), ...keysOf(rigSettings.shape), ...ROBOT_RIG_KEYS];
type Fields = Partial<Record<(typeof TOP_KEYS)[number], Datum>>;

/** A rig for one robot gives it no name. */
interface WrittenRobot {
  readonly name: string | undefined;
  readonly fields: Fields;
  readonly datum: Datum;
}

/** Reads a rig and the modules that it uses, and leaves the mistakes for `settle` to report. It opens no port. */
export async function openRig(source: string | object, folder = '.'): Promise<Rig> {
  const datum = typeof source === 'string' ? readRig(source) : new Datum(source, startOf(join(folder, 'rig')));
  const found = new Problems();
  const fields = fieldsOf(datum, TOP_KEYS, found);
  checkVersion(datum, fields.version, found);
  const robots = robotsOf(datum, fields, found).map((robot) => ({
    ...robot,
    lenders: found.attempt(() => readLenders(robot.datum, found)) ?? [],
  }));
  const uses = [datum, ...robots.flatMap(({ lenders }) => lenders)].flatMap((file) => listOf(partOf(file, 'use')));
  const modules = await loadRigModules(Datum.of(uses, datum.place), found);
  return {
    file: datum.place.file,
    simulates: robots
      .flatMap(({ datum, lenders }) => [datum, ...lenders])
      .some((robot) => hasSimulated(robot) || hasSimulator(robot, modules)),
    params: fields.params?.entries().map(([name]) => name) ?? [],
    settle(set, problems, kinds) {
      for (const problem of found.all) problems.add(problem);
      return settle(
        datum,
        fields,
        robots,
        { drivers: modules.drivers, ...kindsWith(modules, problems, kinds) },
        set,
        problems,
      );
    },
  };
}

const hasSimulated = (robot: Datum): boolean => robot.entries().some(([key]) => matchName(key, ['simulated']));

function hasSimulator(robot: Datum, { drivers }: RigModules): boolean {
  const named = (partOf(robot, 'drivers')?.entries() ?? []).map(([name, it]) => partOf(it, 'driver')?.value ?? name);
  return named.some((name) => drivers.get(matchName(String(name), drivers.keys()) ?? '')?.simulator);
}

/** A real device cannot wait while an outside simulator takes its step. */
function refuseMixture(robots: readonly RobotRig[], problems: Problems): void {
  const all = robots.flatMap(({ drivers, place }) => drivers.map(({ name, driver }) => ({ name, driver, place })));
  const [stepped, real] = [all.find(({ driver }) => driver.simulator), all.find(({ driver }) => !driver.simulator)];
  if (!stepped || !real) return;
  const fix = `Remove it, or list its devices under "simulated".`;
  problems.error(real.place, `${real.name} keeps real time, and ${stepped.name} its simulator's. ${fix}`);
}

function settle(
  datum: Datum,
  fields: Fields,
  written: readonly (WrittenRobot & { readonly lenders: readonly Datum[] })[],
  { drivers, kinds, kindFiles }: Pick<RigModules, 'drivers'> & Pick<SettledRig, 'kinds' | 'kindFiles'>,
  set: Overrides,
  problems: Problems,
): SettledRig {
  const params = settleParams(fields.params, set, createRandom(0), problems);
  const names = { params, problems };
  const filled = keysOf(rigSettings.shape).flatMap((key): [string, Datum][] =>
    fields[key] ? [[key, key === 'summary' ? fields[key] : fillParams(fields[key], names)]] : [],
  );
  const plain = Datum.of(new Map(filled), datum.place);
  const { name = nameOfFile(datum.place.file), ...settings } =
    readBySchema(rigSettings, plain, problems, refusingWrongUnits(problems)) ?? rigSettings.parse({});
  refuseBlanks(fields, ['places', 'robots'], problems);
  const context = { drivers, kinds, ports: new Map(), problems };
  const robots = written.map((robot): [string | undefined, RobotRig] => [
    robot.name,
    readRobotRig(withBorrowed(robot.fields, params, robot.lenders, problems), robot.datum.keyPlace, context),
  ]);
  refuseMixture(
    robots.map(([, robot]) => robot),
    problems,
  );
  const places = fields.places && new SiteReader(names).places(fields.places);
  return { ...settings, name, kinds, kindFiles, params: Object.fromEntries(params), places, robots: new Map(robots) };
}

function robotsOf(datum: Datum, fields: Fields, problems: Problems): WrittenRobot[] {
  if (!fields.robots) {
    if (!fields.drivers && !fields.simulated && !fields.rig && !problems.hasErrors)
      problems.error(datum.place, 'The rig has no devices. Add "drivers", as in "create2: { port: /dev/ttyUSB0 }".');
    return [{ name: undefined, fields, datum }];
  }
  for (const key of ROBOT_RIG_KEYS) {
    if (fields[key])
      problems.error(fields[key].keyPlace, `"${key}" belongs to a robot. Indent it under one, in "robots".`);
  }
  return mappingOf(fields.robots, problems).map(([name, it]) => ({
    name,
    fields: fieldsOf(it, ROBOT_RIG_KEYS, problems),
    datum: it,
  }));
}

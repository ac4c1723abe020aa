import { join } from 'node:path';
import { refuseBlanks } from '../../core/files/blanks.ts';
import { Datum } from '../../core/files/datum.ts';
import { checkVersion, fieldsOf, keysOf, mappingOf, partOf } from '../../core/files/fields.ts';
import { InputError, Problems, startOf } from '../../core/files/problem.ts';
import { createRandom } from '../../core/kernel/random.ts';
import { matchName } from '../../core/values/names.ts';
import { isRecord } from '../../core/values/plain-data.ts';
import { fillParams } from '../../trees/formats/yaml/bind.ts';
import { readBySchema } from '../by-schema.ts';
import { nameOfFile } from '../load-uses.ts';
import { type Overrides, settleParams } from '../params.ts';
import { findFile } from '../shipped.ts';
import { SiteReader } from '../site.ts';
import { readSourceFile } from '../source-file.ts';
import { kindsWith, loadRigModules, type RigModules } from './drivers.ts';
import { RIG_KEYS, refusingWrongUnits, rigSettings } from './format.ts';
import type { Rig, RobotRig, SettledRig } from './plan.ts';
import { ROBOT_RIG_KEYS, readRobotRig } from './robot.ts';

const TOP_KEYS = [...keysOf(RIG_KEYS), ...keysOf(rigSettings.shape), ...ROBOT_RIG_KEYS];
type Fields = Partial<Record<(typeof TOP_KEYS)[number], Datum>>;

/** Reads a rig and the modules that it uses, and leaves the mistakes for `settle` to report. It opens no port. */
export async function openRig(source: string | object, folder = '.'): Promise<Rig> {
  const datum = typeof source === 'string' ? readRig(source) : new Datum(source, startOf(join(folder, 'rig')));
  const found = new Problems();
  const fields = fieldsOf(datum, TOP_KEYS, found);
  checkVersion(datum, fields.version, found);
  const modules = await loadRigModules(fields.use, found);
  const robots = [datum, ...(fields.robots?.entries() ?? []).map(([, robot]) => robot)];
  return {
    file: datum.place.file,
    simulates: robots.some((robot) => hasSimulated(robot) || hasSimulator(robot, modules)),
    params: fields.params?.entries().map(([name]) => name) ?? [],
    settle(set, problems, kinds) {
      for (const problem of found.all) problems.add(problem);
      return settle(datum, fields, { drivers: modules.drivers, ...kindsWith(modules, problems, kinds) }, set, problems);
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

function readRig(source: string): Datum {
  const { file, kind, datum } = readSourceFile(findFile('rig', source, '.', startOf(source)));
  // A rig that lacks its drivers looks like a mission, and is best told what it lacks.
  const robots = datum.at('robots').entries();
  const isMission = [datum, ...robots.map(([, robot]) => robot)].some((it) => !it.at('do').isEmpty);
  const what = kind === 'rig' || (kind === 'mission' && !isMission) ? undefined : `a ${kind}, not a rig`;
  if (!what && isRecord(datum.value)) return datum;
  const fix = 'Name a file that starts with "version: 1" and has "drivers".';
  throw InputError.at(startOf(file), `This is ${what ?? (datum.isEmpty ? 'empty' : 'not a rig')}. ${fix}`);
}

function settle(
  datum: Datum,
  fields: Fields,
  { drivers, kinds, kindFiles }: Pick<RigModules, 'drivers'> & Pick<SettledRig, 'kinds' | 'kindFiles'>,
  set: Overrides,
  problems: Problems,
): SettledRig {
  const params = settleParams(fields.params, set, createRandom(0), problems);
  const names = { params, problems };
  const filled = <Key extends keyof Fields>(keys: readonly Key[], from: Fields): [Key, Datum][] =>
    keys.flatMap((key) => (from[key] ? [[key, key === 'summary' ? from[key] : fillParams(from[key], names)]] : []));

  const plain = Datum.of(new Map(filled(keysOf(rigSettings.shape), fields)), datum.place);
  const { name = nameOfFile(datum.place.file), ...settings } =
    readBySchema(rigSettings, plain, problems, refusingWrongUnits(problems)) ?? rigSettings.parse({});
  refuseBlanks(fields, ['places', 'robots'], problems);
  const context = { drivers, kinds, ports: new Map(), problems };
  const robots = robotsOf(datum, fields, problems).map(([robot, own, { keyPlace }]): [typeof robot, RobotRig] => [
    robot,
    readRobotRig(Object.fromEntries(filled(ROBOT_RIG_KEYS, own)), keyPlace, context),
  ]);
  refuseMixture(
    robots.map(([, robot]) => robot),
    problems,
  );
  const places = fields.places && new SiteReader(names).places(fields.places);
  return { ...settings, name, kinds, kindFiles, params: Object.fromEntries(params), places, robots: new Map(robots) };
}

function robotsOf(datum: Datum, fields: Fields, problems: Problems): [string | undefined, Fields, Datum][] {
  if (!fields.robots) {
    if (!fields.drivers && !fields.simulated && !problems.hasErrors)
      problems.error(datum.place, 'The rig has no devices. Add "drivers", as in "create2: { port: /dev/ttyUSB0 }".');
    return [[undefined, fields, datum]];
  }
  for (const key of ROBOT_RIG_KEYS) {
    if (fields[key])
      problems.error(fields[key].keyPlace, `"${key}" belongs to a robot. Indent it under one, in "robots".`);
  }
  return mappingOf(fields.robots, problems).map(([name, it]) => [name, fieldsOf(it, ROBOT_RIG_KEYS, problems), it]);
}

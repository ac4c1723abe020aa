import { statSync } from 'node:fs';
import { join } from 'node:path';
import { Datum } from '../core/files/datum.ts';
import { checkVersion, fieldsOf } from '../core/files/fields.ts';
import { InputError, Problems, startOf } from '../core/files/problem.ts';
import { isRecord } from '../core/values/plain-data.ts';
import { type Nav2Release, readNav2Release } from '../trees/formats/btcpp/nav2-release.ts';
import { importModule } from './import-module.ts';
import type { Library } from './library.ts';
import { rigFrom } from './load-rig.ts';
import { loadLibrary, nameOfFile } from './load-uses.ts';
import { openSource } from './open-source.ts';
import type { Variation } from './params.ts';
import type { Plan, PlanOptions } from './plan.ts';
import { planBareTree } from './plan-bare-tree.ts';
import { planMission, TOP_KEYS } from './plan-mission.ts';
import type { SourceFile } from './source-file.ts';

/**
 * A mission that has been read, ready to be run any number of times.
 *
 * @example
 * const mission: Mission = await loadMission('dock');
 * await Promise.all([1, 2].map((seed) => startMission(mission, { seed }).done));
 */
export interface Mission {
  readonly file: string;
  /** @internal Everything that it can name. */
  readonly library: Library;
  /** @internal Settles the params for one run, and checks it. Throws an `InputError` that lists every mistake. */
  plan(options?: PlanOptions): Plan;
}

/**
 * How `loadMission` reads a mission.
 *
 * @example
 * await loadMission('square', { rig: 'create2', set: { port: '/dev/ttyUSB1' } });
 */
export interface LoadOptions extends Variation {
  /** The one robot that the rig is to run, if the others run elsewhere. */
  readonly as?: string | undefined;
  /** Real devices to check it against and run it on: whatever `loadRig` takes or resolves to. */
  readonly rig?: string | object | undefined;
  /** Which tree of a tree file to run. */
  readonly tree?: string | undefined;
  /** The release of Nav2 that its XML trees were written for, over the mission's own `nav2`. */
  readonly nav2?: Nav2Release | undefined;
  /** @internal Makes unknown nodes and skills warnings, for a run with stubs. */
  readonly lenient?: boolean | undefined;
  /** For a mission given as data: the folder that its paths start from. By default, the working folder. */
  readonly folder?: string | undefined;
  /** @internal For a replay: what its programs declared when it was recorded, so that they need not be started. */
  readonly programs?: Readonly<Record<string, unknown>> | undefined;
}

/**
 * Loads a mission, with all the files that it uses, and checks it. Rejects with an `InputError` that lists every mistake.
 * `source` is a path, the name of a shipped mission, or the same data that a file would hold.
 *
 * @example
 * const mission = await loadMission('missions/delivery.yaml');
 * const result = await startMission(mission, { seed: 7 }).done;
 */
export async function loadMission(source: string | object, options: LoadOptions = {}): Promise<Mission> {
  const mission = await openMission(source, options);
  mission.plan({ seed: options.seed });
  return mission;
}

/** Like `loadMission`, but leaves the mistakes for `plan` to report. */
export async function openMission(source: string | object, options: LoadOptions = {}): Promise<Mission> {
  if (typeof source === 'string') return missionIn(openSource(source), options);
  const file = join(options.folder ?? '.', 'mission');
  return missionIn({ file, kind: 'mission', datum: new Datum(source, startOf(file)) }, options);
}

/** A `run` on real devices alone reads only its world's places. A `check` lets a tree have unknown leaves. */
type Purpose = 'any' | 'check' | 'run';

export async function missionIn(source: SourceFile, options: LoadOptions, purpose: Purpose = 'any'): Promise<Mission> {
  const { file, kind } = source;
  const isOnlyChecked = purpose === 'check';
  const { lenient = false, tree } = options;
  const rig = options.rig === undefined ? undefined : await rigFrom(options.rig, options.folder);
  const found = new Problems();
  const nav2 = readNav2Release(options.nav2, startOf('--nav2'), found);
  const parsed = new Map<string, Datum>();
  const withPlanner = (
    library: Library,
    planner: (options: PlanOptions, problems: Problems) => Omit<Plan, 'warnings' | 'origin'>,
  ): Mission => ({
    file,
    library,
    plan(planOptions = {}) {
      const problems = new Problems();
      for (const problem of found.all) problems.add(problem);
      const set = { ...options.set, ...planOptions.set };
      const where = { rig: planOptions.rig ?? rig, as: planOptions.as ?? options.as };
      const errors = planOptions.errors ?? options.errors;
      const plan = problems.attempt(() => planner({ ...planOptions, ...where, set, errors }, problems));
      if (!plan || problems.hasErrors) throw new InputError(problems.all);
      const own = statSync(file, { throwIfNoEntry: false })?.isFile() ? [file] : [];
      const programs = Object.keys(library.programs).length > 0 ? library.programs : undefined;
      const files = [...own, ...library.files, ...(plan.rig?.kindFiles ?? []), ...parsed.keys()];
      return { ...plan, warnings: problems.all, origin: { file: own[0], files, set, tree, nav2, programs } };
    },
  });

  if (kind === 'foreign tree' || kind === 'node') {
    const library = await loadLibrary({}, { file, lenient }, found);
    const bare = { source, library, lenient: lenient || isOnlyChecked, tree, nav2, isOnlyChecked };
    return withPlanner(library, (planOptions, problems) => planBareTree(bare, planOptions, problems));
  }
  if (tree !== undefined)
    throw InputError.at(startOf(file), 'Only a tree file has trees to choose from. Leave out --tree.');
  const datum = await missionData(source);
  const fields = fieldsOf(datum, TOP_KEYS, found);
  checkVersion(datum, fields.version, found);
  const written = fields.nav2 && readNav2Release(fields.nav2.value, fields.nav2.place, found);
  const library = await loadLibrary(
    fields,
    { file, lenient, nav2: nav2 ?? written, recorded: options.programs },
    found,
  );
  const text = {
    name: nameOfFile(file),
    datum,
    fields,
    library,
    lenient: lenient || library.isPartial,
    parsed,
    skipsWorld: purpose === 'run' && rig?.simulates === false,
  };
  return withPlanner(library, (planOptions, problems) => planMission(text, planOptions, problems));
}

async function missionData({ file, kind, datum }: SourceFile): Promise<Datum> {
  const refuse = (cause: string, fix: string): InputError => InputError.at(startOf(file), `${cause}. ${fix}.`);
  if (kind === 'mission' && isRecord(datum.value)) return datum;
  if (kind === 'mission')
    throw refuse(
      datum.isEmpty ? 'The file is empty' : 'This is not a mission',
      'Write one that starts with "version: 1" and has "robots"',
    );
  if (kind !== 'module') throw refuse(`This is a ${kind}, not a mission`, 'Run a mission that names it');
  const exported = Object.values(await importModule(file)).filter(isMissionData);
  if (new Set(exported).size === 1) return new Datum(exported[0], startOf(file));
  throw refuse(`It exports ${exported.length} missions`, 'Export one, made with defineMission');
}

export const isMissionData = (value: unknown): boolean =>
  isRecord(value) && 'version' in value && ('robots' in value || 'do' in value);

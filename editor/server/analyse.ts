import { basename, resolve } from 'node:path';
import { blocksOf } from '../../algorithms/planning/occupancy.ts';
import { Datum } from '../../core/files/datum.ts';
import { partOf } from '../../core/files/fields.ts';
import { type Problem, Problems, startOf } from '../../core/files/problem.ts';
import { readThrough } from '../../core/files/text-file.ts';
import { createRandom } from '../../core/kernel/random.ts';
import { checkFile } from '../../language/check-file.ts';
import type { Library } from '../../language/library.ts';
import { missionIn } from '../../language/load-mission.ts';
import { loadLibrary } from '../../language/load-uses.ts';
import { settleParams } from '../../language/params.ts';
import { DEFAULT_SEED } from '../../language/plan-mission.ts';
import { SiteReader } from '../../language/site.ts';
import { readSourceFile, type SourceFile } from '../../language/source-file.ts';
import { describePlan } from '../../runtime/describe-plan.ts';
import type { Analysis, Scene } from '../protocol.ts';
import { vocabulariesOf } from './vocabularies.ts';

interface Check {
  readonly file: string;
  /** Text that stands in for files, by their paths. */
  readonly drafts: ReadonlyMap<string, string>;
}

interface Checked {
  readonly analysis: Analysis;
  /** Every file that the check has read, and those besides the first that hold a part of a mission. */
  readonly read: readonly string[];
  readonly data: readonly string[];
}

const EDITED_KINDS = ['library', 'machine', 'world', 'model', 'foreign tree', 'mission', 'node'];

/** Checks a file as it would be if the drafts were saved. */
export async function analyse({ file, drafts }: Check): Promise<Checked> {
  const read = new Set<string>();
  readThrough((path) => {
    read.add(resolve(path));
    return drafts.get(resolve(path));
  });
  const found = new Problems();
  const source = found.attempt(() => readSourceFile(file));
  const parts = source && (await found.attemptAsync(() => partsOf(source, found)));
  const others = [...read].filter((path) => path !== resolve(file));
  const sources = others.map((path) => ({ path, source: new Problems().attempt(() => readSourceFile(path)) }));
  return {
    analysis: { ...parts, problems: found.all.map(inEditor) },
    read: [...read],
    // One that is broken is what the user needs to see.
    data: sources.flatMap(({ path, source }) =>
      !source || (EDITED_KINDS.includes(source.kind) && !isRosMap(source)) ? path : [],
    ),
  };
}

/** The editor has no flags, and stubs such a node by itself. */
const inEditor = (problem: Problem): Problem => ({
  ...problem,
  message: problem.message.replace('Define it, or run with --stub.', 'Until it is defined, a run stands in for it.'),
});

const isRosMap = ({ datum }: SourceFile): boolean => partOf(datum, 'resolution') !== undefined;

async function partsOf(source: SourceFile, problems: Problems): Promise<Omit<Analysis, 'problems'>> {
  const { kind, file, datum } = source;
  const isMission = kind === 'mission' && !datum.isEmpty;
  const mission = isMission ? await problems.attemptAsync(() => missionIn(source, {}, 'check')) : undefined;
  const plan = mission && problems.attempt(() => mission.plan());
  for (const problem of isMission ? (plan?.warnings ?? []) : await checkFile(source)) problems.add(problem);

  const library = mission?.library ?? (await libraryOf(source));
  const isInCode = (name: string): boolean => !/\.(ya?ml|json)$/i.test(library.placeOf(name)?.file ?? '');
  return {
    vocabularies: vocabulariesOf(library, source.tree?.text, file),
    scene: kind === 'mission' || kind === 'world' ? sceneOf(source) : undefined,
    machines: plan && describePlan(plan).machines.filter(({ name }) => isInCode(name)),
  };
}

function libraryOf({ kind, file }: SourceFile): Promise<Library> {
  const use = kind === 'library' ? { use: new Datum(basename(file), startOf(file)) } : {};
  return loadLibrary(use, { file, isStandIn: true, lenient: true }, new Problems());
}

/** It needs no tree, so places can be pointed at before any robot has one. */
function sceneOf({ kind, file, datum }: SourceFile): Scene | undefined {
  const problems = new Problems();
  const part = (key: string): Datum | undefined => (kind === 'mission' ? partOf(datum, key) : undefined);
  const params = settleParams(part('params'), {}, createRandom(DEFAULT_SEED).fork('params'), problems);
  const site = new SiteReader({ params, problems, takesAnyParam: kind === 'world' });
  const shared = site.places(part('places'));
  const written = kind === 'world' ? new Datum(basename(file), startOf(file)) : part('world');
  const world = written && site.world(written, shared ?? {})?.world;
  const places = written ? world?.places : shared;
  const known = part('map');
  const map = known && places && site.map(known, []);
  const blocks = map && blocksOf(map).map(({ x, y, heading, length, width }) => [x, y, heading, length, width]);
  return places && JSON.parse(JSON.stringify({ world, places, map: blocks }));
}

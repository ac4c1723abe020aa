import { basename } from 'node:path';
import { Datum } from '../core/files/datum.ts';
import { type Problem, Problems, startOf } from '../core/files/problem.ts';
import { createReader } from '../trees/formats/yaml/read-node.ts';
import { checkRobot } from './check-robot.ts';
import { importModule } from './import-module.ts';
import { isTask, isTree } from './library.ts';
import { isMissionData, type LoadOptions, missionIn } from './load-mission.ts';
import { rigFrom } from './load-rig.ts';
import { loadFiles, loadLibrary } from './load-uses.ts';
import { openSource } from './open-source.ts';
import { readWorldReferee } from './referees.ts';
import { SiteReader } from './site.ts';
import type { SourceFile } from './source-file.ts';
import { TaskTable } from './task-table.ts';

interface CheckOptions extends LoadOptions {
  /** For a model by itself: the modules that export its kinds of device. */
  readonly use?: readonly string[] | undefined;
}

/** Every mistake in a mission, tree, machine, world, model, rig or module, and in the files that it uses. */
export async function checkFile(given: string | SourceFile, options: CheckOptions = {}): Promise<Problem[]> {
  const problems = new Problems();
  await problems.attemptAsync(async () => {
    const source = typeof given === 'string' ? openSource(given) : given;
    const { kind, file } = source;
    const isMission = kind === 'module' && Object.values(await importModule(file)).some(isMissionData);
    if (isMission || kind === 'mission' || kind === 'foreign tree' || kind === 'node') {
      for (const warning of (await missionIn(source, options, 'check')).plan({ seed: options.seed }).warnings)
        problems.add(warning);
    } else if (kind === 'rig') (await rigFrom(file)).settle(options.set ?? {}, problems);
    else if (kind === 'world' || kind === 'model') await checkSite(source, options, problems);
    else await checkParts(source, problems);
  });
  return problems.all;
}

/** On its own it has no mission to give it params, so a value that needs one is passed over. */
async function checkSite({ kind, file }: SourceFile, { use = [] }: CheckOptions, problems: Problems): Promise<void> {
  const library = await loadFiles(use, problems);
  const site = new SiteReader({ params: new Map(), takesAnyParam: true, problems });
  const path = new Datum(basename(file), startOf(file));
  if (kind === 'model') site.model(path, library.kinds, library.isPartial);
  const world = kind === 'world' && site.world(path, {});
  if (world) readWorldReferee(world.datum, problems);
}

/** A machine, a library or a module, as a mission would use it. What such a mission could supply is a warning. */
async function checkParts({ file }: SourceFile, problems: Problems): Promise<void> {
  const place = startOf(file);
  const library = await loadLibrary(
    { use: new Datum(basename(file), place) },
    { file, isStandIn: true, lenient: true },
    problems,
  );
  const subtrees = library.ofKind(isTree);
  const context = createReader({
    vocabulary: { nodes: library.nodes(), subtrees },
    params: new Map(),
    problems,
    lenient: true,
  });
  const table = new TaskTable({ library, context, substitute: undefined, period: undefined });
  const unknown = { kinds: library.kinds, devices: undefined, places: undefined, team: undefined };
  const facts = { name: 'the robot', ...unknown, unwritten: 'warning', invoked: table.invoked.bind(table) } as const;
  for (const part of [...library.parts.values()].filter(({ name }) => library.isOwn(name))) {
    problems.attempt(() => {
      const task = isTree(part) ? table.ofSubtree(part) : part;
      if (isTask(task)) checkRobot(task.outline({}), place, facts, problems);
    });
  }
}

import { basename } from 'node:path';
import { Datum } from '../../core/files/datum.ts';
import { InputError, Problems, startOf } from '../../core/files/problem.ts';
import { importModule } from '../../language/import-module.ts';
import { isTask, isTree } from '../../language/library.ts';
import { isMissionData, type LoadOptions, missionIn } from '../../language/load-mission.ts';
import { loadLibrary } from '../../language/load-uses.ts';
import { findFile } from '../../language/shipped.ts';
import { readSourceFile } from '../../language/source-file.ts';
import { TaskTable } from '../../language/task-table.ts';
import { describePlan, describeTasks } from '../../runtime/describe-plan.ts';
import { createReader } from '../../trees/formats/yaml/read-node.ts';
import { type Part, partsOf } from './parts.ts';

/** The trees and machines of a mission, a tree file, a machine file, a library or a module. Leaves need not be defined. */
export async function partsOfFile(name: string, options: Pick<LoadOptions, 'set' | 'tree'> = {}): Promise<Part[]> {
  const source = readSourceFile(findFile('mission', name, '.', startOf(name)));
  const { kind, file } = source;
  const isBareTree = kind === 'foreign tree' || kind === 'node';
  const isMission =
    kind === 'mission' || (kind === 'module' && Object.values(await importModule(file)).some(isMissionData));
  let parts: Part[] = [];
  if (isMission || isBareTree) {
    const plan = (await missionIn(source, { ...options, lenient: true }, 'check')).plan();
    parts = partsOf(describePlan(plan)).map((part, index) =>
      isBareTree && index === 0 ? { ...part, title: options.tree ?? plan.name } : part,
    );
  } else if (kind !== 'world' && kind !== 'model') parts = await ownParts(file);
  if (parts.length > 0) return parts;
  throw InputError.at(startOf(file), 'It holds no tree or machine to draw. Name a mission, a tree or a machine.');
}

async function ownParts(file: string): Promise<Part[]> {
  const problems = new Problems();
  const library = await loadLibrary(
    { use: new Datum(basename(file), startOf(file)) },
    { file, isStandIn: true, lenient: true },
    problems,
  );
  const vocabulary = { nodes: library.nodes(), subtrees: library.ofKind(isTree) };
  const context = createReader({ vocabulary, params: new Map(), problems, lenient: true });
  const table = new TaskTable({ library, context, substitute: undefined, period: undefined });
  const tasks = [...library.parts.values()]
    .filter(({ name }) => library.isOwn(name))
    .flatMap((part) =>
      isTree(part) ? (problems.attempt(() => table.ofSubtree(part)) ?? []) : isTask(part) ? part : [],
    );
  if (problems.hasErrors) throw new InputError(problems.all);
  return partsOf(describeTasks(tasks, table.tasks));
}

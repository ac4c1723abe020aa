import { basename } from 'node:path';
import type { MachineDescription, MissionDescription, TreeDescription } from '../../core/contracts/description.ts';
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

/** The trees and machines of a mission, a tree file, a machine file, a library or a module. Leaves need not be defined. */
export async function diagramsOfFile(
  name: string,
  options: Pick<LoadOptions, 'set' | 'tree'> = {},
): Promise<Diagram[]> {
  const source = readSourceFile(findFile('mission', name, '.', startOf(name)));
  const { kind, file } = source;
  const isBareTree = kind === 'foreign tree' || kind === 'node';
  const isMission =
    kind === 'mission' || (kind === 'module' && Object.values(await importModule(file)).some(isMissionData));
  let diagrams: Diagram[] = [];
  if (isMission || isBareTree) {
    const plan = (await missionIn(source, { ...options, lenient: true }, 'check')).plan();
    diagrams = diagramsOf(describePlan(plan)).map((part, index) =>
      isBareTree && index === 0 ? { ...part, title: options.tree ?? plan.name } : part,
    );
  } else if (kind !== 'world' && kind !== 'model') diagrams = await ownDiagrams(file);
  if (diagrams.length > 0) return diagrams;
  throw InputError.at(startOf(file), 'It holds no tree or machine to draw. Name a mission, a tree or a machine.');
}

async function ownDiagrams(file: string): Promise<Diagram[]> {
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
  problems.throwIfErrors();
  return diagramsOf(describeTasks(tasks, table.tasks));
}

/** One diagram of a file. */
export type Diagram = { readonly title: string } & (
  | { readonly tree: TreeDescription }
  | { readonly machine: MachineDescription }
);

function diagramsOf({ robots = [], trees = [], machines = [] }: Partial<MissionDescription>): Diagram[] {
  return [
    ...robots.flatMap(({ name, tree }) => (tree ? [{ title: name, tree }] : [])),
    ...trees.map((tree) => ({ title: tree.name, tree })),
    ...machines.map((machine) => ({ title: machine.name, machine })),
  ];
}

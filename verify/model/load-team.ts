import { resolve } from 'node:path';
import type { AnyStateNode } from 'xstate';
import { OPERATOR } from '../../core/contracts/link.ts';
import type { Exchange } from '../../core/contracts/talk.ts';
import { Datum } from '../../core/files/datum.ts';
import { InputError, Problems, startOf } from '../../core/files/problem.ts';
import { checkRobot } from '../../language/check-robot.ts';
import { importModule } from '../../language/import-module.ts';
import { isTask, isTree } from '../../language/library.ts';
import { isMissionData, type LoadOptions, type Mission, missionIn } from '../../language/load-mission.ts';
import { loadLibrary } from '../../language/load-uses.ts';
import { openSource } from '../../language/open-source.ts';
import type { Plan, PlanOptions } from '../../language/plan.ts';
import { findFile } from '../../language/shipped.ts';
import { readSourceFile, type SourceFile } from '../../language/source-file.ts';
import { TaskTable } from '../../language/task-table.ts';
import type { Machine } from '../../machines/define-machine.ts';
import { invocationsOf, statesOf } from '../../machines/state-graph.ts';
import { createReader } from '../../trees/formats/yaml/read-node.ts';
import { taskNode } from '../../trees/nodes/task-node.ts';

/** A mission's path or name, a loaded mission, or the paths of machine files and of modules with their guards. */
export type TeamSource = string | readonly string[] | Mission;

export interface Team {
  readonly plan: Plan;
  /** Whether a skill or a node of that name comes from the user's files. */
  isOwn(name: string): boolean;
  /** Whether it is a tree file with no mission around it. */
  readonly isBare: boolean;
  /** Whether it is one machine on its own that has no final state, and so is not meant to finish. */
  readonly isEndless: boolean;
}

type LoadingOptions = Pick<PlanOptions, 'seed' | 'set'> & Pick<LoadOptions, 'tree' | 'nav2'>;

/** Rejects with an `InputError` that lists every mistake. */
export async function loadTeam(source: TeamSource, options: LoadingOptions): Promise<Team> {
  if (typeof source !== 'string' && 'plan' in source) return teamOfMission(source, options, false);
  const files = [source].flat().map((name) => readSourceFile(findFile('mission', name, '.', startOf(name))));
  const [first] = files;
  if (!first) throw new TypeError('Give a mission, or some machine files.');
  const isMission =
    first.kind === 'module'
      ? Object.values(await importModule(first.file)).some(isMissionData)
      : first.kind === 'mission';
  const isBare = first.kind === 'foreign tree' || first.kind === 'node';
  if ((isMission || isBare) && files.length === 1) {
    const { tree, nav2 } = options;
    const mission = await missionIn(openSource(first.file), { tree, nav2, lenient: isBare }, isBare ? 'check' : 'any');
    return teamOfMission(mission, options, isBare);
  }

  for (const { file, kind } of files) {
    if (kind === 'machine' || kind === 'module' || kind === 'library') continue;
    const fix = kind === 'mission' ? 'Verify one mission at a time' : 'Verify a mission that uses it';
    throw InputError.at(startOf(file), `This is a ${kind}, not a machine. ${fix}.`);
  }
  const [param] = Object.keys(options.set ?? {});
  if (param !== undefined) throw InputError.at(startOf(`--set ${param}`), 'Only a mission has params. Leave it out.');
  return teamOfMachines(first.file, files);
}

const teamOfMission = (mission: Mission, { seed, set }: LoadingOptions, isBare: boolean): Team => ({
  plan: mission.plan({ seed, set }),
  isOwn: (name) => mission.library.isOwn(name),
  isBare,
  isEndless: false,
});

/** Each machine is a robot with the machine's name and any devices. A skill that nobody defines can still end. */
async function teamOfMachines(first: string, files: readonly SourceFile[]): Promise<Team> {
  const problems = new Problems();
  const place = startOf(first);
  const use = new Datum(
    files.map(({ file }) => file),
    place,
  );
  const library = await loadLibrary({ use }, { file: 'verify', isStandIn: true, lenient: true }, problems);
  problems.throwIfErrors();
  const own = [...library.ofKind(isTask).values()].filter(
    ({ kind, name }) => kind === 'machine' && library.isOwn(name),
  );
  const invoked = own.flatMap((machine) => statesOf((machine as Machine).config).flatMap(invocationsOf));
  const machines = own.filter(({ name }) => !invoked.some(({ value }) => value.src === name));
  if (machines.length === 0) problems.error(place, 'No machine here can be a robot. Give one that no other invokes.');

  const vocabulary = { nodes: library.nodes(), subtrees: library.ofKind(isTree) };
  const context = createReader({ vocabulary, params: new Map(), problems, lenient: true });
  const table = new TaskTable({ library, context, substitute: undefined, period: undefined });
  const team = machines.map(({ name }) => name);
  const robots = machines.map((machine) => {
    const { name } = machine;
    const at = startOf(files.find(({ datum }) => datum.at('id').value === name)?.file ?? first);
    if (name === OPERATOR) problems.error(at, `A robot cannot be called "${name}". Give the machine another id.`);
    for (const [input, port] of Object.entries(machine.inputs))
      if (!port.safeParse(undefined).success)
        problems.error(
          at,
          `Nothing gives ${name} its "${input}". Add it to the context, or verify a mission that sets it.`,
        );
    const tree = table.tree({
      name,
      blueprint: { definition: taskNode(machine), inputs: {}, outputs: {}, children: [] },
    });
    const exchanges: Exchange[] = [];
    const known = { name, team, exchanges, devices: undefined, places: undefined, invoked: table.invoked.bind(table) };
    problems.attempt(() =>
      checkRobot(machine.outline(contextOf(machine as Machine)), at, { ...known, unwritten: 'error' }, problems),
    );
    return { name, model: undefined, start: { x: 0, y: 0, heading: 0 }, tree, companions: [], exchanges };
  });
  problems.throwIfErrors();

  const origin = { file: undefined, files: files.map(({ file }) => resolve(file)), set: {}, tree: undefined };
  const nothing = { params: {}, timeout: undefined, deadline: undefined, calendar: {}, world: undefined, places: {} };
  const plan = {
    name: team.join(' + '),
    seed: 1,
    ...nothing,
    robots,
    tasks: table.tasks,
    kinds: new Map(),
    warnings: problems.all,
    origin,
  };
  const canEnd = ({ logic }: Machine): boolean =>
    logic.root.type === 'parallel' ? Object.values(logic.root.states).every(hasFinalState) : hasFinalState(logic.root);
  const isEndless = machines.length === 1 && !canEnd(machines[0] as Machine);
  return { plan, isOwn: (name) => library.isOwn(name), isBare: false, isEndless };
}

const hasFinalState = ({ states }: AnyStateNode): boolean => Object.values(states).some(({ type }) => type === 'final');

const contextOf = ({ config }: Machine) => ({ ...(config.context as object | undefined) });

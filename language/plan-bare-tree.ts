import { ORIGIN } from '../algorithms/geometry/pose.ts';
import { type Problems, startOf } from '../core/files/problem.ts';
import { suggest } from '../core/values/names.ts';
import { mapValues } from '../core/values/plain-data.ts';
import { KINDS } from '../missions/index.ts';
import type { Nav2Release } from '../trees/formats/btcpp/nav2-release.ts';
import { mainTree, readTrees } from '../trees/formats/read-tree.ts';
import { createReader } from '../trees/formats/yaml/read-node.ts';
import { checkRobot } from './check-robot.ts';
import type { Library } from './library.ts';
import { nameOfFile } from './load-uses.ts';
import { overrideOf } from './params.ts';
import type { Plan, PlanOptions } from './plan.ts';
import { DEFAULT_SEED, ONLY_ROBOT } from './plan-mission.ts';
import { devicesOnRig, fitRig, onRig } from './rig/fit.ts';
import type { SourceFile } from './source-file.ts';
import { TaskTable } from './task-table.ts';

interface BareTree {
  readonly source: SourceFile;
  readonly library: Library;
  readonly lenient: boolean;
  readonly tree: string | undefined;
  readonly nav2: Nav2Release | undefined;
  /** Whether it is only checked, and so may be meant for any robot. */
  readonly isOnlyChecked: boolean;
}

/** A tree file with no mission around it runs on one robot that has no devices. */
export function planBareTree(
  bare: BareTree,
  options: PlanOptions,
  problems: Problems,
): Omit<Plan, 'warnings' | 'origin'> {
  const { source, library, lenient, nav2, isOnlyChecked } = bare;
  const { file, datum } = source;
  const { seed = DEFAULT_SEED, substitute } = options;
  const { rig, set } = fitRig(options, { robots: [ONLY_ROBOT] }, problems);
  const kinds = rig?.kinds ?? KINDS;
  const fitted = rig && devicesOnRig(rig.robots.get(ONLY_ROBOT), new Map(), kinds, problems);
  const nodes = library.nodes();
  const context = createReader({ vocabulary: { nodes, subtrees: new Map() }, params: new Map(), problems, lenient });
  const table = new TaskTable({ library, context, substitute, period: undefined });
  const values = mapValues(set, (value, key) => overrideOf(key, value).value);

  const read = source.tree
    ? readTrees(source.tree.text, source.tree.format, { file, problems, nodes, lenient, nav2, tree: bare.tree })
    : { trees: new Map([['main', context.read(datum, context)]]), main: bare.tree ?? 'main' };
  const isSettled =
    !isOnlyChecked || (read.main !== undefined && (bare.tree !== undefined || read.trees.has(read.main)));
  if (isOnlyChecked && read.main === undefined && read.trees.size > 1) {
    const choices = suggest('', read.trees.keys());
    problems.warn(startOf(file), `The file does not say which tree to run. Name one with --tree. ${choices}`);
  }
  const hasMain = read.trees.has(read.main ?? '');
  const blueprints = hasMain || (isSettled && !problems.hasErrors) ? [mainTree(read, file)] : [...read.trees.values()];
  const trees = blueprints.map((blueprint) => table.tree({ name: ONLY_ROBOT, blueprint, values }));

  const facts = {
    name: 'the robot of a bare tree',
    devices: rig ? fitted : isOnlyChecked ? undefined : new Map(),
    kinds,
    places: undefined,
    team: undefined,
    unwritten: 'warning',
    invoked: table.invoked.bind(table),
  } as const;
  for (const tree of trees) checkRobot(tree.outline({}), startOf(file), facts, problems);

  const robot = { name: ONLY_ROBOT, model: undefined, start: ORIGIN, tree: trees[0], companions: [], devices: fitted };
  const unset = { timeout: undefined, deadline: undefined, calendar: {}, world: undefined, places: rig?.places ?? {} };
  const plan = { name: nameOfFile(file), seed, params: values, ...unset, kinds, robots: [robot], tasks: table.tasks };
  return onRig(plan, rig);
}

import type {
  MachineDescription,
  MissionDescription,
  RobotDescription,
  TaskReference,
  TreeDescription,
} from '../../core/contracts/description.ts';

/** A tree or a machine at its place in a robot's logic. `path` is its task's. */
export type Level = { readonly path: string } & (
  | { readonly tree: TreeDescription; readonly machine?: undefined }
  | { readonly machine: MachineDescription; readonly tree?: undefined }
);

/** The way from a robot's own tree down to a level, and one node or state of that last level. */
export interface Spot {
  readonly levels: readonly Level[];
  readonly item?: string | undefined;
  /** Instead of an item: the leaf of the level above by which this one was entered. */
  readonly opener?: string | undefined;
}

export const join = (...parts: string[]): string => parts.filter(Boolean).join('/');
const leadsTo = (outer: string, path: string): boolean => outer === '' || `${path}/`.startsWith(`${outer}/`);

/** Each node or state of a level, with the path and the kind of each task that it runs. */
function stepsOf({ path, tree, machine }: Level): { item: string; path: string; task?: TaskReference | undefined }[] {
  if (tree) return tree.nodes.map((node) => ({ item: String(node.id), path: join(path, node.path), task: node.task }));
  return machine.states.flatMap(({ id, invokes }) =>
    invokes.map((task) => ({ item: id, path: join(path, id, task.name), task })),
  );
}

function levelOf({ machines, trees }: MissionDescription, path: string, task?: TaskReference): Level | undefined {
  const machine = task?.kind === 'machine' ? machines.find(({ name }) => name === task.name) : undefined;
  const tree = task?.kind === 'tree' ? trees.find(({ name }) => name === task.name) : undefined;
  return machine ? { path, machine } : tree && { path, tree };
}

/** The machines and trees that a node or a state runs. */
export const levelsBelow = (description: MissionDescription, level: Level, item: string): Level[] =>
  stepsOf(level).flatMap((step) => (step.item === item && levelOf(description, step.path, step.task)) || []);

/** What to show first: a tree with only one leaf has little to tell, so it is what that leaf runs. */
export function firstLevels(description: MissionDescription, { tree }: RobotDescription): Level[] {
  if (!tree) return [];
  const top = { path: '', tree };
  const isChain = tree.nodes.every(({ id, parent = 0 }) => parent === id - 1);
  return [top, ...(isChain ? levelsBelow(description, top, String(tree.nodes.length)) : [])];
}

/** The node or state that is nearest to a path of the log. With `state`, the path is that state's machine's. */
export function locate(description: MissionDescription, robot: string, path: string, state?: string): Spot {
  const tree = description.robots.find(({ name }) => name === robot)?.tree;
  const levels: Level[] = tree ? [{ path: '', tree }] : [];
  for (let level = levels[0]; level; level = levels.at(-1)) {
    if (level.machine && level.path === path) return { levels, item: state?.split(', ')[0] };
    const step = stepsOf(level).findLast((candidate) => leadsTo(candidate.path, path));
    const isFurtherDown = step && (step.path !== path || state !== undefined);
    const below = isFurtherDown && levelOf(description, step.path, step.task);
    if (!below) return { levels, item: step?.item };
    levels.push(below);
  }
  return { levels };
}

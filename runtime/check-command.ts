import type { MissionDescription, TaskReference, TreeDescription } from '../core/contracts/description.ts';
import { type Breakpoint, type OperatorCommand, operatorCommandSchema } from '../core/kernel/operator-command.ts';
import { joinPath } from '../core/kernel/task.ts';
import { suggest } from '../core/values/names.ts';
import { copyPlain } from '../core/values/plain-data.ts';
import type { Plan } from '../language/plan.ts';
import { describePlan } from './describe-plan.ts';

/** A copy of a command that suits the plan. Throws if it does not. */
export function checkCommand(given: OperatorCommand, plan: Plan): OperatorCommand {
  const { data: command, error } = operatorCommandSchema.safeParse(given);
  if (!command) {
    const causes = error.issues.slice(0, 3).map(({ path, message }) => `${path.join('.') || 'command'}: ${message}`);
    throw new TypeError(`This is not a command for a run. ${causes.join('. ')}.`);
  }
  const names = plan.robots.map(({ name }) => name);
  for (const { robot } of command.type === 'breakpoints' ? command.breakpoints : 'robot' in command ? [command] : []) {
    if (!names.includes(robot)) throw new Error(`The mission has no robot "${robot}". ${suggest(robot, names)}`);
  }
  if (command.type === 'force') checkLeaf(command, describePlan(plan));
  if (command.type === 'breakpoints') {
    const description = describePlan(plan);
    for (const point of command.breakpoints) checkBreakpoint(point, description);
  }
  return command.type === 'send' ? { ...command, data: copyPlain(command.data, 'data') } : command;
}

/** Somewhere in a robot's logic that an operator can point at. */
interface Target {
  readonly path: string;
  readonly kind: 'leaf' | 'branch' | 'state';
  readonly state?: string;
}

/** Throws unless the path is that of a tree's leaf, since a result forced on anything else would never be taken. */
function checkLeaf({ robot, path }: Breakpoint, description: MissionDescription): void {
  const targets = targetsToward(path, robot, description);
  const leaves = targets.flatMap((target) => (target.kind === 'leaf' ? target.path : []));
  if (leaves.includes(path)) return;
  const holder = leaves.findLast((leaf) => isBelow(path, leaf));
  const within = leaves.find((leaf) => isBelow(leaf, path));
  const isBranch = within !== undefined && targets.some((target) => target.path === path);
  const advice = isBranch
    ? `Only a leaf of a tree can be forced, such as "${within}".`
    : holder !== undefined && !leaves.some((leaf) => isBelow(leaf, holder))
      ? `Only a leaf of a tree can be forced, such as "${holder}", which runs it.`
      : suggest(path, leaves);
  throw new Error(`${robot} has no leaf "${path}". ${advice}`);
}

/** Throws unless there is such a node or state, since a breakpoint anywhere else would never pause the run. */
function checkBreakpoint({ robot, path, state }: Breakpoint, description: MissionDescription): void {
  const targets = targetsToward(path, robot, description).filter(
    ({ kind }) => (kind === 'state') === (state !== undefined),
  );
  const here = targets.filter((target) => target.path === path);
  if (here.some((target) => target.state === state)) return;
  if (state !== undefined && here.length > 0) {
    const states = here.flatMap((target) => target.state ?? []);
    throw new Error(`${robot}'s machine "${path}" has no state "${state}". ${suggest(state, states)}`);
  }
  const paths = [...new Set(targets.map((target) => target.path))];
  throw new Error(`${robot} has no ${state === undefined ? 'node' : 'machine'} "${path}". ${suggest(path, paths)}`);
}

const isBelow = (path: string, outer: string): boolean => path.startsWith(`${outer}/`);

/** Those of the robot's own tree, and of each tree and machine on the way down to `goal`. */
function targetsToward(goal: string, robot: string, { robots, trees, machines }: MissionDescription): Target[] {
  const inTree = (tree: TreeDescription | undefined, at: string): Target[] => {
    const parents = new Set(tree?.nodes.map(({ parent }) => parent));
    return (tree?.nodes ?? []).flatMap((node): Target[] => {
      const path = joinPath(at, node.path);
      return [{ path, kind: parents.has(node.id) ? 'branch' : 'leaf' }, ...inTask(node.task, path)];
    });
  };
  const inTask = (task: TaskReference | undefined, path: string): Target[] => {
    if (!task || task.kind === 'skill' || !(goal === path || isBelow(goal, path))) return [];
    const isNamed = ({ name }: { name: string }): boolean => name === task.name;
    if (task.kind === 'tree') return inTree(trees.find(isNamed), path);
    return (machines.find(isNamed)?.states ?? []).flatMap(({ id, invokes }): Target[] => [
      ...(id ? [{ path, kind: 'state' as const, state: id }] : []),
      ...invokes.flatMap((invoked) => inTask(invoked, joinPath(path, id, invoked.name))),
    ]);
  };
  return inTree(robots.find(({ name }) => name === robot)?.tree, '');
}

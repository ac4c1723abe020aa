import { suggest } from '../core/names.ts';
import { type OperatorCommand, operatorCommandSchema } from '../core/operator-command.ts';
import { copyPlain } from '../core/plain-data.ts';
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
  if (command.type === 'force') checkLeaf(command, plan);
  return command.type === 'send' ? { ...command, data: copyPlain(command.data, 'data') } : command;
}

/** What a leaf runs may be another tree, so any path below a leaf passes. */
function checkLeaf({ robot, path }: { robot: string; path: string }, plan: Plan): void {
  const nodes = describePlan(plan).robots.find(({ name }) => name === robot)?.tree?.nodes ?? [];
  const parents = new Set(nodes.map(({ parent }) => parent));
  const leaves = nodes.filter(({ id }) => !parents.has(id)).map((node) => node.path);
  if (!leaves.some((leaf) => path === leaf || path.startsWith(`${leaf}/`)))
    throw new Error(`${robot} has no leaf "${path}". ${suggest(path, leaves)}`);
}

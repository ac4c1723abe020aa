import { type OperatorCommand, operatorCommandSchema } from '../core/kernel/operator-command.ts';
import { suggest } from '../core/values/names.ts';
import { copyPlain } from '../core/values/plain-data.ts';
import type { Plan } from '../language/plan.ts';
import { checkBreakpoint, checkLeaf } from './check-target.ts';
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

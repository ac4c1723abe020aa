import type { Branch, Settings } from './branch.ts';
import type { TaskScope } from './task.ts';

/** Gives a branch the outputs that it had before a halt or, with `isRestart`, before the process ended. */
export function restoreOutputs(
  settings: Settings | undefined,
  owner: Branch,
  { robot, handover, keeping }: TaskScope,
  isRestart: boolean,
): void {
  const how = isRestart && keeping?.hasRig ? 'resume' : 'regain';
  for (const [name, setting] of Object.entries(settings ?? {}))
    robot.devices.get(name)?.latch?.[how](setting, owner, handover.turn$);
}

import { fixedValue } from '../../../trees/binding.ts';
import { moments } from '../../../trees/calendar-times.ts';
import type { NodeDefinition } from '../../../trees/define-node.ts';
import type { NodeHandle, Status } from '../../../trees/node.ts';
import { schedule, TIME_PASSED } from '../../../trees/nodes/schedule.ts';
import { SOME_TIME } from './manual-clock.ts';
import type { Notes } from './notes.ts';

/** `at` and `every` without a calendar: each time may be due at once, or after a wait of any length. */
export function watchSchedule(definition: NodeDefinition, notes: Notes): NodeDefinition | undefined {
  if (definition !== schedule) return undefined;
  const tick = (node: NodeHandle): Status => {
    const { child, path, bindings } = node;
    const planNext = (mayBeNow: boolean): void =>
      node.startTimer(mayBeNow && notes.chooseAnew(`whether ${path} is due at once`, [false, true]) ? 0 : SOME_TIME);
    if (node.status !== 'running') {
      if (mayHavePassed(node) && notes.chooseAnew(`whether the time of ${path} has passed`, [false, true]))
        return node.fail(TIME_PASSED);
      planNext(true);
    }
    while (!node.isTiming) {
      const tookTime = child.status === 'running';
      const status = child.tick();
      if (status === 'running' || status === 'failure' || !bindings.every) return status;
      child.reset();
      node.spent = undefined;
      planNext(tookTime);
    }
    return 'running';
  };
  return { ...definition, tick };
}

/** A time of day always comes again, and a date does not. */
function mayHavePassed({ bindings }: NodeHandle): boolean {
  const times = moments.safeParse(fixedValue(bindings.at)).data;
  return !bindings.every && (times?.every(({ date }) => date !== undefined) ?? true);
}

import type { Ending } from '../../core/kernel/operator-command.ts';
import type { Calendar } from '../../core/kernel/robot.ts';
import type { Plan } from '../../language/plan.ts';
import { secondsUntil } from '../../trees/calendar-times.ts';
import type { Checkpoint } from './checkpoint.ts';

type Decided = Ending & { readonly seconds: number };

interface SavedEnding {
  /** It is set while the clean-ups of a mission that has been decided run. */
  readonly ending?: Decided | undefined;
  readonly isLocked?: boolean | undefined;
  /** When a deadline on the calendar is due. Worked out again after a restart, "18:00" could mean the next day. */
  readonly dueAt?: number | undefined;
}

interface Course {
  readonly deadline: Plan['deadline'];
  readonly calendar: Calendar;
  readonly now: number;
  ending(): Decided | undefined;
  /** Whether a deadline or a failed service has locked the actuators. */
  isLocked(): boolean;
}

/** Keeps how a mission ends. Returns how it had ended before a restart, and the seconds that are left to its deadline. */
export function keepEnding(
  { deadline, calendar, now, ending, isLocked }: Course,
  checkpoint: Checkpoint | undefined,
): SavedEnding & { readonly timeLeft: number | undefined } {
  const savepoint = checkpoint?.savepoint.open('mission');
  const before = savepoint?.recall<SavedEnding>() ?? {};
  let { dueAt } = before;
  let timeLeft = typeof deadline === 'number' ? deadline - now : undefined;
  if (typeof deadline === 'object') {
    timeLeft = dueAt === undefined ? secondsUntil(deadline, calendar) : (dueAt - calendar.now()) / 1000;
    dueAt ??= calendar.now() + timeLeft * 1000;
  }
  savepoint?.keep((): SavedEnding => ({ ending: ending(), isLocked: isLocked(), dueAt }));
  return { ...before, timeLeft, dueAt };
}

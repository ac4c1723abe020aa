import type { Clock } from '../core/kernel/clock.ts';
import type { EventLog } from '../core/kernel/event-log.ts';
import type { Calendar } from '../core/kernel/robot.ts';
import type { Plan } from '../language/plan.ts';
import { nextMoment } from '../trees/calendar-times.ts';

/** A Monday. A simulated run must not depend on when it is run. */
const SIMULATED_START = { date: '2027-01-04', hour: 8, minute: 0, second: 0 };
/** Milliseconds. The calendar has jumped once it is this far from where the clock would put it. */
const JUMP = 100;

/** The computer's own. */
export const realCalendar = ({ calendar: { zone } }: Plan): Calendar => ({
  now: () => Date.now(),
  zone: zone ?? Intl.DateTimeFormat().resolvedOptions().timeZone,
});

/** Starts when the mission says, and keeps step with the clock. */
export function simulatedCalendar({ calendar: { start, zone = 'UTC' } }: Plan, clock: Clock): Calendar {
  const first = { ...SIMULATED_START, ...start, date: start?.date ?? SIMULATED_START.date };
  let epoch: number | undefined;
  const now = (): number => {
    // Time zones are slow to load, and most missions never ask for the date.
    epoch ??= nextMoment([first], Date.parse(first.date) - 86_400_000, zone);
    return epoch + clock.now() * 1000;
  };
  return { now, zone };
}

/** A site's calendar as the logic reads it: fixed while the clock is, and with each jump on the log. */
export function steadyCalendar(calendar: Calendar, clock: Clock, log: EventLog): Calendar {
  let epoch = Number.POSITIVE_INFINITY;
  let checkedAt: number | undefined;
  return {
    zone: calendar.zone,
    now() {
      const elapsed = clock.now() * 1000;
      const found = elapsed === checkedAt ? epoch : Math.round(calendar.now() - elapsed);
      checkedAt = elapsed;
      if (Math.abs(found - epoch) > JUMP) {
        epoch = found;
        log.add({ type: 'calendar', epoch });
      }
      return epoch + elapsed;
    },
  };
}

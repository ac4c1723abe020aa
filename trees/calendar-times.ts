import { Cron } from 'croner';
import { z } from 'zod';
import type { Calendar } from '../core/kernel/robot.ts';
import { duration } from '../core/values/quantities.ts';

/** A time of day, on one date or on any. */
export interface Moment {
  readonly date?: string | undefined;
  readonly hour: number;
  readonly minute: number;
  readonly second: number;
}

/** A period in seconds, or days of the week with Sunday as 0. */
type Recurrence = number | readonly number[];

const DAY_MS = 86_400_000;
const MIDNIGHT: Moment = { hour: 0, minute: 0, second: 0 };
const MOMENT = /^(?:(\d{4}-\d\d-\d\d)(?:t|\s+))?(\d{1,2})(?:[:h](\d\d)(?::(\d\d))?)?\s*(?:([ap])\.?m\.?)?$/i;
const WEEK = ['sunday', 'monday', 'tuesday', 'wednesday', 'thursday', 'friday', 'saturday'];
const DAYS = new Map<string, readonly number[]>([
  ...WEEK.flatMap((day, index) => [day, day.slice(0, 3)].map((name) => [name, [index]] as const)),
  ['day', [0, 1, 2, 3, 4, 5, 6]],
  ['weekday', [1, 2, 3, 4, 5]],
  ['weekend', [0, 6]],
]);

export function parseMoment(text: string): Moment | undefined {
  const [, date, hours, minutes, seconds = '0', half] = MOMENT.exec(text.trim()) ?? [];
  if (hours === undefined || (minutes === undefined && !half) || (half && (+hours < 1 || +hours > 12)))
    return undefined;
  const hour = half ? (+hours % 12) + (half.toLowerCase() === 'p' ? 12 : 0) : +hours;
  const isRealDate = date === undefined || new Date(`${date}T00:00Z`).toJSON()?.startsWith(date);
  const moment = { date, hour, minute: +(minutes ?? 0), second: +seconds };
  return isRealDate && hour < 24 && moment.minute < 60 && moment.second < 60 ? moment : undefined;
}

function parseRecurrence(written: unknown): Recurrence | undefined {
  const text = String(written).trim().toLowerCase();
  const period = duration.positive().safeParse(/^(second|minute|hour)$/.test(text) ? `1 ${text}` : written);
  if (period.success) return period.data;
  const days = text.split(/\s*,\s*/).map((day) => DAYS.get(day.replace(/(day|end)s$/, '$1')));
  return days.every((day) => day !== undefined) ? days.flat() : undefined;
}

function readBy<Value>(read: (written: never) => Value | undefined, wanted: string) {
  const written = z.union([z.string(), z.number(), z.array(z.string()).min(1)], { error: wanted });
  return written.transform((value, context) => {
    const result = read(value as never);
    if (result === undefined) context.issues.push({ code: 'custom', input: value, message: wanted });
    return result as Value;
  });
}

export const moments = readBy((written: string | string[]) => {
  const all = [written].flat().map((text) => parseMoment(String(text)));
  return all.every((moment) => moment !== undefined) ? all : undefined;
}, 'Write a time such as "07:30", "7:30 pm" or "2027-03-01 07:30", or a list of them.');

export const recurrence = readBy(
  parseRecurrence,
  'Write a period such as "15 min", or days: "day", "weekday", "weekend", "monday" or a list such as [mon, thu].',
);

export const durationOrMoment = readBy(
  (written: string | number) => parseMoment(String(written)) ?? duration.positive().safeParse(written).data,
  'Write a duration such as "3 min", or a time such as "18:00".',
);

/** The first of `times` at or after `from`, in milliseconds since 1970. Infinity if they have all passed. */
export function nextMoment(times: readonly Moment[], from: number, timezone: string, days?: readonly number[]): number {
  const next = ({ date, hour, minute, second }: Moment): number => {
    const [year = '*', month = '*', day = '*'] = date?.split('-').map(Number) ?? [];
    const pattern = `${second} ${minute} ${hour} ${day} ${month} ${days?.join(',') ?? '*'} ${year}`;
    // Cron looks strictly after a whole second.
    const justBefore = new Date((Math.ceil(from / 1000) - 1) * 1000);
    return new Cron(pattern, { timezone }).nextRun(justBefore)?.getTime() ?? Number.POSITIVE_INFINITY;
  };
  return Math.min(...times.map(next));
}

interface Schedule {
  readonly at?: readonly Moment[] | undefined;
  readonly every?: Recurrence | undefined;
}

/** When a schedule is next due, given when it was last due. Times that have been missed are not made up. */
export function nextDue({ at, every }: Schedule, calendar: Calendar, last?: number): number {
  const { zone } = calendar;
  const from = Math.max(calendar.now(), (last ?? Number.NEGATIVE_INFINITY) + 1);
  const times = at ?? [MIDNIGHT];
  if (every === undefined) return nextMoment(times, from, zone);

  // Beside `every`, a date says when the series starts.
  const startOf = (time: Moment, otherwise: number): number => nextMoment([time], time.date ? 0 : otherwise, zone);
  const on = (date: string | undefined, days?: readonly number[]): number =>
    Math.min(
      ...times.map((time) =>
        nextMoment([{ ...time, date }], Math.max(from, time.date ? startOf(time, 0) : 0), zone, days),
      ),
    );
  if (typeof every !== 'number') return on(undefined, every);

  const period = every * 1000;
  const starts = at ?? [{ ...MIDNIGHT, date: dateOf(dayOf(from, zone)) }];
  const origin = last ?? Math.min(...starts.map((time) => startOf(time, from)));
  if (origin >= from) return origin;
  if (period % DAY_MS !== 0) return origin + Math.ceil((from - origin) / period) * period;

  // Whole days are counted on the calendar, so that they keep their time of day when the clocks change.
  const firstDay = dayOf(origin, zone);
  const day = firstDay + Math.ceil((dayOf(from, zone) - firstDay) / period) * period;
  const [sooner, later] = [day, day + period].map((start) => on(dateOf(start)));
  return Math.min(sooner as number, later as number);
}

/**
 * When a series is next due, if the calendar has been set back to well before its `last` time. After a step of less than
 * half a period, or half a day, it keeps its plan, so that a time which comes round again is not run twice.
 */
export function dueAfterSetBack(
  { at, every }: Schedule,
  calendar: Calendar,
  last: number,
  due: number,
): number | undefined {
  const period = typeof every === 'number' ? every * 1000 : DAY_MS;
  const now = calendar.now();
  if (last - now <= Math.min(period, DAY_MS) / 2) return undefined;
  if (period % DAY_MS !== 0) return due - Math.floor((due - now) / period) * period;
  // The series has begun, so it does not wait for its first date again.
  return nextDue({ at: at?.map((time) => ({ ...time, date: undefined })), every }, calendar);
}

const dateOf = (midnight: number): string | undefined => new Date(midnight).toJSON()?.slice(0, 10);

/** The date that a zone has at a time, as that date's midnight in UTC. */
const dayOf = (time: number, timeZone: string): number =>
  Date.parse(new Date(time).toLocaleDateString('sv-SE', { timeZone }));

/** How many seconds away a deadline is. */
export const secondsUntil = (deadline: number | Moment, calendar: Calendar): number => {
  if (typeof deadline === 'number') return deadline;
  const due = nextMoment([deadline], calendar.now(), calendar.zone);
  return Number.isFinite(due) ? (due - calendar.now()) / 1000 : 0;
};

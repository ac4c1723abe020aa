import { dueAfterSetBack, durationOrMoment, moments, nextDue, recurrence, secondsUntil } from '../calendar-times.ts';
import { defineNode } from '../define-node.ts';
import { type NodeHandle, scopeOf } from '../node.ts';
import { likeChild } from './timers.ts';

/** The clock counts whole microseconds. */
const SLACK_MS = 0.001;
/** A longer wait is told on the log, so that the run does not seem to hang and a wrong time zone shows. */
const LONG_WAIT_MS = 60_000;

export const TIME_PASSED = 'its time has already passed';

/** In milliseconds on the calendar. */
interface Occurrence {
  readonly due: number;
  /** When the one before was due, or else when this one was planned. */
  readonly since: number;
  readonly isFirst: boolean;
}

export const schedule = defineNode({
  name: 'schedule',
  summary:
    'With `at` alone, waits for that time and runs its child once. With `every`, runs it each time that comes round, until it fails. Times missed while the child runs are not made up.',
  kind: 'decorator',
  inputs: {
    at: moments.optional().describe('A time of day, a date and time, or a list of them.'),
    every: recurrence.optional().describe('A period, counted from `at` or else from midnight, or days of the week.'),
  },
  /** Progress that was saved by version 0.1 holds just the time that is due. */
  memory: null as Occurrence | number | null,
  foresee: ([child], { every }) => ({ success: every === undefined && (child?.success ?? true), failure: true }),
  tick(node) {
    const { calendar } = scopeOf(node).robot;
    const times = { at: node.input('at'), every: node.input('every') };
    const first = (): Occurrence => ({ due: nextDue(times, calendar), since: calendar.now(), isFirst: true });
    const afterClockChange = (occurrence: Occurrence): Occurrence => {
      if (occurrence.isFirst) return calendar.now() < occurrence.since ? first() : occurrence;
      const due = dueAfterSetBack(times, calendar, occurrence.since, occurrence.due);
      return due === undefined ? occurrence : { due, since: calendar.now(), isFirst: false };
    };
    const { memory } = node;
    let occurrence =
      typeof memory === 'number' ? { due: memory, since: calendar.now(), isFirst: true } : (memory ?? first());
    if (!Number.isFinite(occurrence.due)) return node.fail(TIME_PASSED);

    for (;;) {
      const isWaiting = node.child.status !== 'running';
      if (isWaiting) occurrence = afterClockChange(occurrence);
      node.memory = occurrence;
      // The calendar can jump, so it decides. The timer only wakes the tree on time.
      const wait = occurrence.due - calendar.now();
      if (isWaiting && wait > SLACK_MS) {
        if (!node.isTiming && wait > LONG_WAIT_MS) tellOfWait(node, occurrence.due);
        node.startTimer(wait / 1000);
        return 'running';
      }
      const status = node.child.tick();
      if (status === 'running' || status === 'failure' || times.every === undefined) return status;
      node.child.reset();
      node.spent = undefined;
      occurrence = { due: nextDue(times, calendar, occurrence.due), since: occurrence.due, isFirst: false };
      if (!Number.isFinite(occurrence.due)) return 'success';
    }
  },
});

function tellOfWait(node: NodeHandle, due: number): void {
  const { calendar, log, name: robot } = scopeOf(node).robot;
  const text = `it waits until ${new Date(due).toLocaleString('sv-SE', { timeZone: calendar.zone })} (${calendar.zone})`;
  log.add({ type: 'note', robot, path: node.path, level: 'info', text });
}

const LONGEST_DAY_MS = 25 * 3_600_000;

export const deadline = defineNode({
  name: 'deadline',
  summary:
    'If its child is still running then, stops every actuator of the robot for good and ends its tree in failure. Unlike after a timeout, no fallback, wind-down or `finally` can move it again.',
  kind: 'decorator',
  inputs: { by: durationOrMoment.describe('A duration from its start, or a time on the calendar.') },
  /** When a time on the calendar is due. It stays put while a `resumable` rests, and when the calendar is set. */
  memory: null as number | null,
  foresee: likeChild,
  tick(node) {
    const { robot } = scopeOf(node);
    const { calendar } = robot;
    const due = (): number => calendar.now() + secondsUntil(node.input('by'), calendar) * 1000;
    if (node.status !== 'running') {
      const by = node.input('by');
      if (typeof by === 'number') node.startTimer(by);
      else node.memory = due();
    }
    // A calendar that has been set back brings an earlier "18:00".
    if (node.memory !== null && node.memory - calendar.now() > LONGEST_DAY_MS)
      node.memory = Math.min(node.memory, due());
    if (node.memory !== null) node.startTimer((node.memory - calendar.now()) / 1000);
    if (node.isTiming) return node.child.tick();
    robot.lock('emergency');
    throw new Error(`the deadline of ${node.bindings.by?.text} has passed, and every actuator is stopped`);
  },
});

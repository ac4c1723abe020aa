import { moments, nextDue, recurrence } from '../calendar-times.ts';
import { defineNode } from '../define-node.ts';
import { scopeOf } from '../node.ts';

/** The clock counts whole microseconds. */
const SLACK_MS = 0.001;

export const schedule = defineNode({
  name: 'schedule',
  summary:
    'With `at` alone, waits for that time and runs its child once. With `every`, runs it each time that comes round, until it fails. Times missed while the child runs are not made up.',
  kind: 'decorator',
  inputs: {
    at: moments.optional().describe('A time of day, a date and time, or a list of them.'),
    every: recurrence.optional().describe('A period, counted from `at` or else from midnight, or days of the week.'),
  },
  memory: null as number | null,
  foresee: ([child], { every }) => ({ success: every === undefined && (child?.success ?? true), failure: true }),
  tick(node) {
    const { calendar } = scopeOf(node).robot;
    const times = { at: node.input('at'), every: node.input('every') };
    const plan = (last?: number): boolean => {
      const due = nextDue(times, calendar, last);
      if (Number.isFinite(due)) node.memory = due;
      return Number.isFinite(due);
    };
    if (node.memory === null && !plan()) return node.fail('its time has already passed');

    for (;;) {
      // The calendar can jump, so it decides. The timer only wakes the tree on time.
      const wait = (node.memory as number) - calendar.now();
      if (node.child.status !== 'running' && wait > SLACK_MS) {
        node.startTimer(wait / 1000);
        return 'running';
      }
      const status = node.child.tick();
      if (status === 'running' || status === 'failure' || times.every === undefined) return status;
      node.child.reset();
      if (!plan(node.memory as number)) return 'success';
    }
  },
});

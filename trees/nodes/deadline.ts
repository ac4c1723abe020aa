import { durationOrMoment, secondsUntil } from '../calendar-times.ts';
import { defineNode } from '../define-node.ts';
import { scopeOf } from '../node.ts';
import { likeChild } from './timers.ts';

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
    const due = (by = node.input('by')): number =>
      calendar.now() + (typeof by === 'number' ? by : secondsUntil(by, calendar)) * 1000;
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

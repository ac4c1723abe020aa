import { durationOrMoment, secondsUntil } from '../calendar-times.ts';
import { defineNode } from '../define-node.ts';
import { scopeOf } from '../node.ts';
import { likeChild } from './timers.ts';

export const deadline = defineNode({
  name: 'deadline',
  summary:
    'If its child is still running then, stops every actuator of the robot for good and ends its tree in failure. Unlike after a timeout, no fallback, wind-down or `finally` can move it again.',
  kind: 'decorator',
  inputs: { by: durationOrMoment.describe('A duration from its start, or a time on the calendar.') },
  foresee: likeChild,
  tick(node) {
    const { robot } = scopeOf(node);
    if (node.status !== 'running') node.startTimer(secondsUntil(node.input('by'), robot.calendar));
    if (node.isTiming) return node.child.tick();
    robot.lock('emergency');
    throw new Error(`the deadline of ${node.bindings.by?.text} has passed, and every actuator is stopped`);
  },
});

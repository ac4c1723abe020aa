import { first, ignoreElements, tap } from 'rxjs';
import { toRadians } from '../../algorithms/geometry/angles.ts';
import { limit } from '../../algorithms/numbers.ts';
import { defineSkill, length } from '../../core/index.ts';
import { WATCHER_SENSORS, watcherStates } from './watcher-state.ts';

/** Radians a second for each radian off, and at most. */
const [TURN_GAIN, FASTEST_TURN] = [1.5, 0.5];
/** Farther off its course than the one, the watcher stops to turn, until it is within the other. */
const [OFF_COURSE, ON_COURSE] = [toRadians(50), toRadians(10)];
/**
 * Metres before the box. The watcher waits only beyond the one, and goes on within the other. Abeam of a box whose turn
 * has stalled it would wait for ever, since nobody pushes a box past its watcher.
 */
const [WAITS_BEYOND, GOES_WITHIN] = [1.3, 1.1];

const turnBy = (angle: number): number => limit(TURN_GAIN * angle, FASTEST_TURN);

/** The watcher's `leading`. @example invoke: { src: 'lead-box' }, on: { 'box-behind': 'waiting' } */
export const leadBox = defineSkill({
  name: 'lead-box',
  summary: 'Drives along the route ahead of a box, turning no more sharply than the box can follow.',
  inputs: { farthest: length.positive().default('2 m').describe('With the box farther off, it emits box-behind.') },
  reads: WATCHER_SENSORS,
  drives: ['base'],
  emits: ['box-behind', 'off-course'],
  ends: 'never',
  run(context) {
    const { inputs, base, emit } = context;
    return watcherStates(context).pipe(
      tap((state) => {
        if (!state) return base.drive({});
        const { gap, ahead, offCourse } = state;
        const mustWait = gap > inputs.farthest && ahead > WAITS_BEYOND;
        if (mustWait) emit('box-behind');
        else if (Math.abs(offCourse) > OFF_COURSE) emit('off-course');
        base.drive({ forward: mustWait ? 0 : base.spec.topSpeed, turn: turnBy(offCourse) });
      }),
      ignoreElements(),
    );
  },
});

/** The watcher's `turning`. @example invoke: { src: 'face-route', onDone: 'leading' } */
export const faceRoute = defineSkill({
  name: 'face-route',
  summary: 'Turns in place toward the way to the goal, as far as the box can follow.',
  reads: WATCHER_SENSORS,
  drives: ['base'],
  run: (context) =>
    watcherStates(context).pipe(
      tap((state) => context.base.drive({ turn: turnBy(state?.offCourse ?? 0) })),
      first((state) => state !== undefined && Math.abs(state.offCourse) < ON_COURSE),
    ),
});

/** The watcher's `waiting`. @example invoke: { src: 'await-box', onDone: 'leading' } */
export const awaitBox = defineSkill({
  name: 'await-box',
  summary: 'Waits until the box has caught up, or has come abeam.',
  inputs: { within: length.positive().default('1.6 m').describe('How near it must come.') },
  reads: WATCHER_SENSORS,
  run: (context) =>
    watcherStates(context).pipe(
      first((state) => state !== undefined && (state.gap < context.inputs.within || state.ahead < GOES_WITHIN)),
    ),
});

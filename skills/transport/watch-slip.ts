import { bufferCount, first, map, type Observable, tap } from 'rxjs';
import { z } from 'zod';
import { isApart } from '../../algorithms/geometry/pose.ts';
import { detectSlip, meanPose, poseByBox, virtualTarget } from '../../algorithms/transport/reforming.ts';
import { angle, defineSkill, length, type Pose, type Sensors, type Tools } from '../../core/index.ts';
import { liveSamples } from '../watchdog.ts';
import { formation } from './shared-inputs.ts';

/** Readings of the tracker in one sample. Their mean has a third of their noise. */
const READINGS = 10;

/** The pusher's pose in the box's frame. */
const steadyPoses = ({ tracker, clock }: Pick<Sensors, 'tracker'> & Pick<Tools, 'clock'>): Observable<Pose> =>
  liveSamples('tracker', tracker, clock).pipe(map(poseByBox), bufferCount(READINGS), map(meanPose));

/**
 * Runs beside `push-box`, and succeeds when the pusher must rearrange.
 *
 * @example invoke: { src: 'watch-slip', input: { side: 'left' }, onDone: 'rearranging' }
 */
export const watchSlip = defineSkill({
  name: 'watch-slip',
  summary: 'Ends when this pusher has slipped: its pose by the box keeps changing, or it has crept out of its place.',
  inputs: {
    ...formation,
    samples: z.int().positive().default(4).describe('So many changes in a row are a slip. A sample is ten readings.'),
    shift: length.positive().default('2.5 cm').describe('A smaller move between two samples is no change.'),
    swivel: angle.positive().default('2.5 deg').describe('A smaller turn between two samples is no change.'),
    farthest: length.positive().default('25 cm').describe('It has slipped if it is farther from its place.'),
    widest: angle.positive().default('25 deg').describe('It has slipped if it is more askew.'),
  },
  reads: ['tracker'],
  run(context) {
    const { inputs, report } = context;
    const place = virtualTarget(inputs);
    const isSlipping = detectSlip(inputs.shift, inputs.swivel, inputs.samples);
    return steadyPoses(context).pipe(
      tap(({ x, y, heading }) => report('offset', { ahead: x - place.x, left: y - place.y, heading })),
      first((pose) => isSlipping(pose) || isApart(pose, place, inputs.farthest, inputs.widest)),
    );
  },
});

/**
 * Looks whether a pusher must rearrange before it pushes.
 *
 * @example invoke: { src: 'check-place', input: { side: 'left' }, onDone: { guard: 'event.output.isInPlace == true' } }
 */
export const checkPlace = defineSkill({
  name: 'check-place',
  summary: 'Ends if this pusher is in its place behind the box, and emits out-of-place while it is not.',
  inputs: {
    ...formation,
    farthest: length.positive().default('10 cm').describe('How far from its place it may be.'),
    widest: angle.positive().default('10 deg').describe('How far askew it may be.'),
  },
  reads: ['tracker'],
  emits: ['out-of-place'],
  run(context) {
    const { farthest, widest } = context.inputs;
    return steadyPoses(context).pipe(
      map((pose) => isApart(pose, virtualTarget(context.inputs), farthest, widest)),
      tap((isOut) => isOut && context.emit('out-of-place')),
      first((isOut) => !isOut),
    );
  },
});

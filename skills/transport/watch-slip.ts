import { bufferTime, filter, first, map, merge, type Observable, partition, tap } from 'rxjs';
import { z } from 'zod';
import { isApart } from '../../algorithms/geometry/pose.ts';
import { detectSlip, meanPose, poseByBox, virtualTarget } from '../../algorithms/transport/reforming.ts';
import { angle, defineSkill, length, type Pose } from '../../core/index.ts';
import { formation } from './shared-inputs.ts';
import { type Sight, sightings } from './sightings.ts';

/** Seconds. The sightings in this time are averaged into one sample. */
const SAMPLE = 0.5;

/** The pusher's pose in the box's frame, or `undefined` when the box goes out of sight. */
function steadyPoses(sight: Sight): Observable<Pose | undefined> {
  const [seen$, lost$] = partition(sightings(sight), (sighting) => sighting !== undefined);
  const means$ = seen$.pipe(
    map(({ box }) => poseByBox(box)),
    bufferTime(SAMPLE * 1000, sight.clock.scheduler),
    filter((poses) => poses.length > 0),
    map(meanPose),
  );
  return merge(means$, lost$);
}

/**
 * Runs beside `push-box`, and succeeds when the pusher must rearrange.
 *
 * @example invoke: { src: 'watch-slip', input: { side: 'left' }, onDone: 'rearranging' }
 */
export const watchSlip = defineSkill({
  name: 'watch-slip',
  summary:
    'Ends when this pusher has slipped: its pose by the box keeps changing, it has crept out of its place, or it has lost sight of the box.',
  inputs: {
    ...formation,
    samples: z.int().positive().default(4).describe('So many changes in a row are a slip. A sample is 0.5 s.'),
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
      tap(
        (pose) => pose && report('offset', { ahead: pose.x - place.x, left: pose.y - place.y, heading: pose.heading }),
      ),
      first((pose) => !pose || isSlipping(pose) || isApart(pose, place, inputs.farthest, inputs.widest)),
    );
  },
});

/**
 * Looks whether a pusher must rearrange before it pushes.
 *
 * @example
 * invoke: { src: 'check-place', input: { side: 'left' }, onDone: 'in-place' }, on: { 'out-of-place': 'rearranging' }
 */
export const checkPlace = defineSkill({
  name: 'check-place',
  summary:
    'Ends if this pusher is in its place behind the box, and emits out-of-place while it is not, or cannot see it.',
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
      map((pose) => !pose || isApart(pose, virtualTarget(context.inputs), farthest, widest)),
      tap((isOut) => isOut && context.emit('out-of-place')),
      first((isOut) => !isOut),
    );
  },
});

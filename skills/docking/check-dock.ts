import { filter, first, map, type Observable, switchMap, tap, timer } from 'rxjs';
import { median } from '../../algorithms/numbers.ts';
import { type Edge, findEdge } from '../../algorithms/vision/marker-edges.ts';
import { shiftBetween } from '../../algorithms/vision/marker-geometry.ts';
import { EDGE_REACH } from '../../algorithms/vision/sub-pixel-edge.ts';
import { defineSkill, type SkillContext } from '../../core/index.ts';
import { requireCalibratedCamera } from '../camera-needs.ts';
import { detectorInputs, edges, marker, mostShift, settle } from './shared-inputs.ts';
import { framesOrSilence, outOfLine, SIGHT_EVENTS, type SightEvent, trackMarker } from './watch-marker.ts';

const inputs = { ...detectorInputs, marker, edges, mostShift, settle };

type Context = SkillContext<typeof inputs, 'camera', never, SightEvent | 'out-of-line'>;

/** Metres. Whole pixels place the marker this roughly. */
const PUBLISHED_MOST_SHIFT = 0.02;

/**
 * If the marker has moved, it emits `out-of-line`, and fails if no machine halts it.
 *
 * @example { skill: check-dock, with: { marker: $marker, edges: $edges } }
 */
export const checkDock = defineSkill({
  name: 'check-dock',
  summary: 'Waits for both robots to be at rest, and checks that the dock marker is where it was.',
  inputs,
  reads: ['camera'],
  emits: [...SIGHT_EVENTS, 'out-of-line'],
  ends: 'later',
  check: requireCalibratedCamera,
  run(context) {
    const { inputs, clock } = context;
    const mostShift = inputs.controller === 'published' ? PUBLISHED_MOST_SHIFT : inputs.mostShift;
    return timer(inputs.settle * 1000, clock.scheduler).pipe(
      switchMap(() => (inputs.edges ? shiftsOfEdges(context, inputs.edges) : shiftsOfPose(context))),
      first(),
      tap((shift) => {
        if (shift > mostShift) outOfLine(context, `the marker has moved by ${(shift * 1000).toFixed(1)} mm`);
      }),
    );
  },
});

const shiftsOfPose = (context: Context): Observable<number> =>
  trackMarker(context).pipe(
    map(({ seen }) => seen?.marker),
    filter(Boolean),
    map((now) => shiftBetween(now, context.inputs.marker)),
  );

function shiftsOfEdges(context: Context, edges: readonly Edge[]): Observable<number> {
  const metresPerPixel = context.inputs.marker.x / context.camera.spec.focalLength;
  const reach = (2 * context.inputs.mostShift) / metresPerPixel + EDGE_REACH;
  return framesOrSilence(context).pipe(
    filter(Boolean),
    map((frame) => {
      // An edge shows no shift along itself, so each axis has its own median.
      const shiftAlong = (axis: Edge['axis']): number =>
        median(
          edges
            .filter((edge) => edge.axis === axis)
            .map((edge) => Math.abs((findEdge(frame, edge, reach)?.[axis] ?? Number.POSITIVE_INFINITY) - edge[axis])),
        );
      const pixels = Math.hypot(shiftAlong('u'), shiftAlong('v'));
      if (!Number.isFinite(pixels)) outOfLine(context, 'the marker is not where it was');
      context.emit('marker-seen');
      return pixels * metresPerPixel;
    }),
  );
}

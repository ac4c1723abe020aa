import { defer, map, type Observable, tap } from 'rxjs';
import { findDockMarker, type MarkerDetection } from '../../algorithms/vision/dock-marker.ts';
import { locateMarker, type MarkerPose } from '../../algorithms/vision/marker-geometry.ts';
import type { Mark, SkillContext } from '../../core/index.ts';
import { liveFrames } from '../watchdog.ts';
import type { detectorInputs } from './shared-inputs.ts';

/** What one frame showed. */
export interface MarkerFrame {
  /** When it was taken. */
  readonly time: number;
  readonly seen: { readonly detection: MarkerDetection; readonly marker: MarkerPose } | undefined;
  /** How many frames in a row, up to this one, have not shown the marker. */
  readonly misses: number;
}

/** C4: after this many frames without it, the marker is lost. */
const LOST_AFTER = 5;

/** Runs the detector on each frame, and reports each sighting. Fails if the frames stop. */
export function watchMarker(context: SkillContext<typeof detectorInputs, 'camera', never>): Observable<MarkerFrame> {
  const { inputs, camera, report } = context;
  return defer(() => {
    let near: MarkerDetection | undefined;
    let misses = 0;
    return liveFrames(context).pipe(
      map((frame) => {
        const detection = findDockMarker(frame, { near, subPixel: inputs.controller === 'filtered' });
        near = detection;
        misses = detection ? 0 : misses + 1;
        if (detection) report('marker', overlayOf(detection, frame.time));
        const seen = detection && { detection, marker: locateMarker(detection, camera.spec, inputs.markerWidth) };
        return { time: frame.time, seen, misses };
      }),
    );
  });
}

/** A sighting's numbers, and the boundary and centre that they describe. */
function overlayOf({ u, v, width, slope }: MarkerDetection, time: number) {
  const through = [-width / 2, width / 2].map((step) => ({ u: u + step, v: v + step * slope }));
  const marks: Mark[] = [
    { shape: 'line', through },
    { shape: 'point', u, v, label: 'dock marker' },
  ];
  return { u, v, width, slope, time, marks };
}

/** What a skill that calls `trackMarker` declares in `emits`. */
export const SIGHT_EVENTS = ['marker-seen', 'marker-lost'] as const;

export type SightEvent = (typeof SIGHT_EVENTS)[number];

/** `watchMarker`, with an event for each sighting. On C4 it emits `marker-lost`, and fails if no machine halts it. */
export function trackMarker(
  context: SkillContext<typeof detectorInputs, 'camera', never, SightEvent>,
): Observable<MarkerFrame> {
  return watchMarker(context).pipe(
    tap(({ seen, misses }) => {
      if (seen) context.emit('marker-seen');
      if (misses < LOST_AFTER) return;
      context.emit('marker-lost');
      throw new Error('it has lost sight of the marker');
    }),
  );
}

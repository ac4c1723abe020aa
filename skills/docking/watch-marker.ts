import { defer, map, type Observable, tap } from 'rxjs';
import { findDockMarker, type Sighting } from '../../algorithms/vision/dock-marker.ts';
import { locateMarker, type MarkerPose } from '../../algorithms/vision/marker-geometry.ts';
import type { Mark, SkillContext } from '../../core/index.ts';
import { liveFrames } from '../watchdog.ts';
import type { sight } from './shared-inputs.ts';

/** What one frame showed. */
export interface Glance {
  /** When it was taken. */
  readonly time: number;
  readonly seen: { readonly sighting: Sighting; readonly marker: MarkerPose } | undefined;
  /** How many frames in a row, up to this one, have not shown the marker. */
  readonly misses: number;
}

/** C4: after this many frames without it, the marker is lost. */
const LOST_AFTER = 5;

/** Runs the detector on each frame, and reports each sighting. Fails if the frames stop. */
export function watchMarker(context: SkillContext<typeof sight, 'camera', never>): Observable<Glance> {
  const { inputs, camera, report } = context;
  return defer(() => {
    let near: Sighting | undefined;
    let misses = 0;
    return liveFrames(context).pipe(
      map((frame) => {
        const sighting = findDockMarker(frame, { near, subPixel: inputs.controller === 'filtered' });
        near = sighting;
        misses = sighting ? 0 : misses + 1;
        if (sighting) report('marker', overlayOf(sighting, frame.time));
        const seen = sighting && { sighting, marker: locateMarker(sighting, camera.spec, inputs.markerWidth) };
        return { time: frame.time, seen, misses };
      }),
    );
  });
}

/** A sighting's numbers, and the boundary and centre that they describe. */
function overlayOf({ u, v, width, slope }: Sighting, time: number) {
  const through = [-width / 2, width / 2].map((step) => ({ u: u + step, v: v + step * slope }));
  const marks: Mark[] = [
    { shape: 'line', through },
    { shape: 'point', u, v, label: 'dock marker' },
  ];
  return { u, v, width, slope, time, marks };
}

/** What a skill that calls `keepInSight` declares in `emits`. */
export const SIGHT_EVENTS = ['marker-seen', 'marker-lost'] as const;

export type SightEvent = (typeof SIGHT_EVENTS)[number];

/** `watchMarker`, with an event for each sighting. On C4 it emits `marker-lost`, and fails if no machine halts it. */
export function keepInSight(context: SkillContext<typeof sight, 'camera', never, SightEvent>): Observable<Glance> {
  return watchMarker(context).pipe(
    tap(({ seen, misses }) => {
      if (seen) context.emit('marker-seen');
      if (misses < LOST_AFTER) return;
      context.emit('marker-lost');
      throw new Error('it has lost sight of the marker');
    }),
  );
}

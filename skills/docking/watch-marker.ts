import {
  defer,
  distinctUntilChanged,
  first,
  firstValueFrom,
  map,
  type Observable,
  startWith,
  switchMap,
  tap,
  timer,
} from 'rxjs';
import { findDockMarker, type MarkerDetection } from '../../algorithms/vision/dock-marker.ts';
import type { Edge } from '../../algorithms/vision/marker-edges.ts';
import { locateMarker, type MarkerPose } from '../../algorithms/vision/marker-geometry.ts';
import { undistorted } from '../../algorithms/vision/undistorted.ts';
import type { Frame, Mark, SkillContext, Tools } from '../../core/index.ts';
import { failWhenSilent } from '../watchdog.ts';
import type { detectorInputs } from './shared-inputs.ts';

type Watching = SkillContext<typeof detectorInputs, 'camera', never>;

/** What one frame showed. When the camera falls silent there is one without a `frame`, which shows nothing. */
export interface MarkerFrame {
  /** When it was taken. */
  readonly time: number;
  readonly frame: Frame | undefined;
  readonly seen: { readonly detection: MarkerDetection; readonly marker: MarkerPose } | undefined;
  /** How many frames in a row, up to this one, have not shown the marker. */
  readonly misses: number;
}

/** C4: after this many frames without it, the marker is lost. */
export const LOST_AFTER = 5;
/** A camera is silent after this many frame periods, and dead after this many seconds. */
const [SILENT_AFTER, DEAD_AFTER] = [3, 15];

/**
 * A camera's new frames, at least `spacing` seconds apart, and `undefined` when they pause, on which the robot should
 * stop and wait.
 */
export function framesOrSilence(
  { camera, clock }: Pick<Watching, 'camera' | 'clock'>,
  spacing = 0,
): Observable<Frame | undefined> {
  const silence = spacing + SILENT_AFTER * camera.spec.period;
  const silence$ = timer(silence * 1000, clock.scheduler).pipe(map(() => undefined));
  return camera.frames$.pipe(
    distinctUntilChanged((last, next) => next.time - last.time <= spacing),
    failWhenSilent('camera', clock.scheduler, DEAD_AFTER),
    switchMap((frame) => silence$.pipe(startWith(undistorted(frame, camera.spec)))),
  );
}

/** Runs the detector on each frame, and reports each sighting. Fails if the camera is dead. */
export function watchMarker(context: Watching, spacing = 0): Observable<MarkerFrame> {
  const { inputs, camera, clock, report } = context;
  return defer(() => {
    let near: MarkerDetection | undefined;
    let misses = 0;
    return framesOrSilence(context, spacing).pipe(
      map((frame) => {
        if (!frame) return { time: clock.now(), frame, seen: undefined, misses };
        const detection = findDockMarker(frame, { near, subPixel: inputs.controller === 'filtered' });
        near = detection;
        misses = detection ? 0 : misses + 1;
        if (detection) report('marker', overlayOf(detection, frame.time));
        const seen = detection && { detection, marker: locateMarker(detection, camera.spec, inputs.markerWidth) };
        return { time: frame.time, frame, seen, misses };
      }),
    );
  });
}

/** A sighting's numbers, the boundary and centre that they describe, and any edges that they come from. */
export function overlayOf({ u, v, width, slope }: MarkerDetection, time: number, edges: readonly Edge[] = []) {
  const through = [-width / 2, width / 2].map((step) => ({ u: u + step, v: v + step * slope }));
  const marks: Mark[] = [
    ...edges.map(({ u, v }) => ({ shape: 'point' as const, u, v })),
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
      if (misses >= LOST_AFTER) markerLost(context);
    }),
  );
}

function markerLost({ emit }: Tools<SightEvent>): never {
  emit('marker-lost');
  throw new Error('it has lost sight of the marker');
}

export function outOfLine({ log, emit }: Tools<'out-of-line'>, reason: string): never {
  log(reason);
  emit('out-of-line');
  throw new Error(reason);
}

/** The first sighting once a base that has just been stopped is at rest. */
export async function sightingAtRest(context: Parameters<typeof trackMarker>[0] & { inputs: { settle: number } }) {
  const atRest = context.clock.now() + context.inputs.settle;
  await context.clock.sleep(context.inputs.settle);
  const sightings$ = trackMarker(context).pipe(
    map(({ frame, seen }) => frame && seen && frame.time >= atRest && { frame, ...seen }),
  );
  return firstValueFrom(sightings$.pipe(first(Boolean)));
}

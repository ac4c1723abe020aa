import { filter, ignoreElements, map, merge, type Observable, tap, withLatestFrom } from 'rxjs';
import { z } from 'zod';
import type { Point } from '../../algorithms/geometry/pose.ts';
import {
  type FloorView,
  fitFloorView,
  interpolate,
  type SurveyPoint,
} from '../../algorithms/vision/floor/floor-view.ts';
import { type Frame, length, type Pose, type Sensors, type Tools } from '../../core/index.ts';
import { liveFrames } from '../watchdog.ts';

declare module '../../core/index.ts' {
  interface Sensors {
    /** Points of the floor and where a camera sees them. Until they are `measured`, they follow from its spec. */
    survey: { readonly samples$: Observable<{ readonly points: readonly SurveyPoint[]; readonly measured: boolean }> };
  }
}

/** Seconds for which it keeps poses, beyond the camera's stated latency. */
const POSE_MEMORY = 0.5;

/** What every detector takes. */
export const detectorInputs = {
  range: length.positive().default('2.5 m').describe('How far from the lens it looks.'),
  detector: z.enum(['default', 'published']).default('default').describe('Ours, or the published one.'),
};

type Context<Roles extends keyof Sensors> = Pick<Sensors, Roles> & Pick<Tools, 'clock'>;

/** Each frame, with the pose at which it was taken. One from before the first pose is left out. */
export function posedFrames(context: Context<'camera' | 'pose'>): Observable<{ frame: Frame; pose: Pose }> {
  const poses: { readonly time: number; readonly pose: Pose }[] = [];
  const note = (pose: Pose): void => {
    const time = context.clock.now();
    poses.push({ time, pose });
    while ((poses[1]?.time ?? time) < time - context.camera.spec.latency - POSE_MEMORY) poses.shift();
  };
  return merge(context.pose.samples$.pipe(tap(note), ignoreElements()), liveFrames(context)).pipe(
    map((frame) => ({ frame, pose: poses.findLast(({ time }) => time <= frame.time)?.pose })),
    filter((posed): posed is { frame: Frame; pose: Pose } => posed.pose !== undefined),
  );
}

/** All that a detector needs of one frame. `linear` is the published way from a pixel to the floor. */
export interface FloorFrame {
  readonly frame: Frame;
  readonly pose: Pose;
  readonly view: FloorView;
  readonly linear: (pixel: Pick<SurveyPoint, 'u' | 'v'>) => Point;
}

export function floorFrames(context: Context<'camera' | 'pose' | 'survey'>): Observable<FloorFrame> {
  const mapping$ = context.survey.samples$.pipe(
    map(
      ({ points }): Pick<FloorFrame, 'view' | 'linear'> => ({
        view: viewOf(points, context.camera),
        linear: (pixel) => interpolate(points, pixel),
      }),
    ),
  );
  return posedFrames(context).pipe(withLatestFrom(mapping$, (posed, mapping) => ({ ...posed, ...mapping })));
}

export function viewOf(points: readonly SurveyPoint[], { spec }: Sensors['camera']): FloorView {
  const view = fitFloorView(points, spec);
  if (view) return view;
  throw new Error('a survey needs four points of the floor, no three of them in a line. Does the camera look down?');
}

import { filter, map, of, startWith, take, throttleTime } from 'rxjs';
import { z } from 'zod';
import { drawnSurvey, surveyJunctions } from '../../algorithms/vision/floor/survey.ts';
import { defineService, length } from '../../core/index.ts';
import { gridInputs, gridOf } from '../localisation/line-grid-pose.ts';
import { posedFrames, viewOf } from './floor-frames.ts';

const MOST_POINTS = 1000;
/** Milliseconds between two tries to find the junctions. */
const RETRY = 1000;

const surveyPoint = z.strictObject({
  x: length.describe("How far ahead of the robot's centre it is."),
  y: length.describe('How far to the left.'),
  u: z.number().describe('Its column in the picture.'),
  v: z.number().describe('Its row.'),
});

/**
 * It measures how the camera is truly mounted, so start the robot with some of the grid in view.
 *
 * @example services: [{ line-grid-pose: home }, survey-floor]
 */
export const surveyFloor = defineService({
  name: 'survey-floor',
  summary: "Publishes where points of the floor show in the camera's picture, from the junctions that it finds there.",
  inputs: {
    points: z.array(surveyPoint).min(4).max(MOST_POINTS).optional().describe('A survey made by hand, to use instead.'),
    ...gridInputs,
  },
  reads: ['camera', 'pose'],
  publishes: 'survey',
  check: ({ inputs }) => gridOf(inputs),
  run(context) {
    const { inputs, camera, clock, report } = context;
    const first = inputs.points ?? drawnSurvey(camera.spec);
    // This throws now what each reader would.
    viewOf(first, camera);
    if (inputs.points) return of({ points: first, measured: true });
    const grid = gridOf(inputs);
    return posedFrames(context).pipe(
      throttleTime(RETRY, clock.scheduler),
      map(({ frame, pose }) => {
        const points = surveyJunctions(frame, camera.spec, pose, grid);
        if (points) report('survey', { time: frame.time, marks: points.map(({ u, v }) => ({ shape: 'point', u, v })) });
        return points && { points, measured: true };
      }),
      filter(Boolean),
      take(1),
      startWith({ points: first, measured: false }),
    );
  },
});

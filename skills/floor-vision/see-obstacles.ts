import { filter, map } from 'rxjs';
import { compose, relativeTo } from '../../algorithms/geometry/pose.ts';
import { findEdgeCells } from '../../algorithms/vision/floor/edge-cells.ts';
import { FloorImage, followFloorColour } from '../../algorithms/vision/floor/floor-colour.ts';
import { findFeet } from '../../algorithms/vision/floor/obstacle-feet.ts';
import { defineService, duration, type Pose } from '../../core/index.ts';
import { detectorInputs, type FloorFrame, floorFrames } from './floor-frames.ts';

/** Metres and radians. A robot that has moved less since its last look stands still. */
const STILL = 0.02;

/**
 * `navigate-to` marks what it publishes. It needs the service `survey-floor`, and a floor of one colour.
 *
 * @example services: [{ line-grid-pose: home }, survey-floor, see-obstacles]
 */
export const seeObstacles = defineService({
  name: 'see-obstacles',
  summary: "Publishes the places where the camera sees something stand on the floor, in the world's frame.",
  inputs: {
    ...detectorInputs,
    rest: duration.default(0).describe('The least time between two looks, to spare the processor.'),
    restWhenStill: duration.default(0).describe('The same, for as long as the robot has not moved.'),
  },
  reads: ['camera', 'pose', 'survey'],
  publishes: 'obstacles',
  run(context) {
    const { inputs, report } = context;
    const floorColour = followFloorColour();
    let last: { readonly time: number; readonly pose: Pose } | undefined;
    const isDue = ({ frame: { time }, pose }: FloorFrame): boolean => {
      const { x, y, heading } = relativeTo(last?.pose ?? pose, pose);
      const rest = Math.max(inputs.rest, Math.hypot(x, y, heading) < STILL ? inputs.restWhenStill : 0);
      if (last && time - last.time < rest) return false;
      last = { time, pose };
      return true;
    };
    return floorFrames(context).pipe(
      filter(isDue),
      map(({ frame, pose, view, linear }) => {
        const feet =
          inputs.detector === 'published'
            ? findEdgeCells(frame, view, inputs.range, linear)
            : findFeet(new FloorImage(frame, floorColour(frame)), view, inputs.range);
        report('feet', { time: frame.time, marks: feet.map(({ u, v }) => ({ shape: 'point', u, v })) });
        return { obstacles: feet.map((foot) => compose(pose, foot)).map(({ x, y }) => ({ x, y })) };
      }),
    );
  },
});

import { filter, map, type Observable, throttleTime } from 'rxjs';
import { type Mover, MoverTracker } from '../../algorithms/estimation/mover-tracker.ts';
import { compose, type Point } from '../../algorithms/geometry/pose.ts';
import { isSightBlocked } from '../../algorithms/planning/line-of-sight.ts';
import { FloorImage, followFloorColour } from '../../algorithms/vision/floor/floor-colour.ts';
import { findTallThings } from '../../algorithms/vision/floor/obstacle-feet.ts';
import { defineService, duration, length, speed } from '../../core/index.ts';
import { floorFrames } from './floor-frames.ts';

declare module '../../core/index.ts' {
  interface Sensors {
    /** What moves about the robot, or may, in the world's frame. */
    movers: { readonly samples$: Observable<{ readonly movers: readonly Mover[] }> };
  }
}

/** Seconds for which a mover that has parked stays marked on the map, after it was last seen. */
const MARK_LASTS = 3;
/** Seconds without a reader after which it stops looking, until it has one again. */
const STANDBY_AFTER = 15;

/**
 * With it, `follow-path`, `drive-up-to` and `navigate-to` stand while they might run into a mover, and back only a few
 * centimetres. It needs the service `survey-floor`, and takes all that is tall and not on the mission's `map` for a robot.
 * It stops looking once nothing has read it for 15 s.
 *
 * @example services: [{ line-grid-pose: home }, survey-floor, track-movers]
 */
export const trackMovers = defineService({
  name: 'track-movers',
  summary: 'Publishes the other robots that the camera sees or has lately seen, so that motions give way to them.',
  inputs: {
    radius: length.positive().default('25 cm').describe('About half the width of one.'),
    height: length.positive().default('25 cm').describe('What is lower is no robot.'),
    pace: speed.positive().default('1.2 m/s').describe('The fastest that one goes.'),
    range: length.positive().default('4 m').describe('How far from the lens it looks.'),
    rest: duration.default('160 ms').describe('The least time between two looks, to spare the processor.'),
  },
  reads: ['camera', 'pose', 'survey'],
  publishes: 'movers',
  check({ inputs, camera }) {
    if (inputs.height >= camera.spec.at.z) throw new Error('the camera must look down from above that height');
  },
  run(context) {
    const { inputs, floorMap, clock } = context;
    const { grid } = floorMap;
    const tracker = new MoverTracker(inputs.radius, inputs.pace);
    const floorColour = followFloorColour();
    let readAt = clock.now();
    const isWanted = (): boolean => {
      if (context.isRead()) readAt = clock.now();
      return clock.now() - readAt < STANDBY_AFTER;
    };
    return floorFrames(context).pipe(
      filter(isWanted),
      throttleTime(inputs.rest * 1000, clock.scheduler),
      map(({ frame, pose, view }) => {
        const lens = compose(pose, view.lens);
        const unmapped = findTallThings(new FloorImage(frame, floorColour(frame)), view, inputs.range, inputs.height)
          .filter((thing) => !(grid && isSightBlocked(grid, lens, compose(pose, thing))))
          // A foot that is below the picture may be anywhere between the lens and there.
          .map((thing) => compose(pose, thing.isCutOff ? midway(view.lens, thing) : thing));
        tracker.update(frame.time, unmapped, lens);
        const { movers } = tracker;
        for (const { x, y, radius, isParked, time } of movers)
          if (isParked && time === frame.time) floorMap.mark({ x, y, radius, source: 'parked' }, MARK_LASTS);
        return { movers };
      }),
    );
  },
});

const midway = (a: Point, b: Point): Point => ({ x: (a.x + b.x) / 2, y: (a.y + b.y) / 2 });

import { duration, length } from '../../core/values/quantities.ts';

/** The event by which a leader tells its follower how it moves. */
export const MOTION = 'motion';

/** What every skill that looks at a leader's tail takes. */
export const tailSight = {
  markerHeight: length.positive().default('3.7 cm').describe("The height of the marker's red rectangle."),
  tail: length.default('11.5 cm').describe("How far the marker is behind the leader's centre."),
  patience: duration.positive().default('5 s').describe('It fails if it cannot see the marker for this long.'),
};

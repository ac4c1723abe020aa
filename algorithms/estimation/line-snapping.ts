import type { Pose } from '../../core/values/pose.ts';
import { AXES, type AxisName, type LineGrid, nearestLine } from '../geometry/line-grid.ts';
import { compose, type Point } from '../geometry/pose.ts';

/** The measurements over one short step of travel. */
export interface OdometryStep {
  /** How far it has moved along the world's axes, by odometry and the gyro. */
  readonly shift: Point;
  readonly heading: number;
  /** Whether each floor sensor now sees a line. */
  readonly onLine: readonly boolean[];
}

/** Gives the pose after each step. */
export type Localiser = (step: OdometryStep) => Pose;

/** Where a robot starts, how its floor is ruled, and where its floor sensors look. */
export interface GridSetup {
  readonly start: Point;
  readonly grid: LineGrid;
  readonly sensors: readonly Point[];
}

/**
 * The two sensors that must both see white for a crossing of a line on which `axis` is constant: those that lie most
 * nearly along it. For a triangle this is the published table of twelve sectors.
 */
export function pairFor(sensors: readonly Point[], heading: number, axis: AxisName): [number, number] | undefined {
  const across = sensors.map((sensor) => compose({ x: 0, y: 0, heading }, sensor)[axis]);
  let best: { pair: [number, number]; spread: number } | undefined;
  for (const [first, a] of across.entries()) {
    for (const [second, b] of across.entries()) {
      const spread = Math.abs(a - b);
      if (first < second && spread < (best?.spread ?? Infinity)) best = { pair: [first, second], spread };
    }
  }
  return best?.pair;
}

/** Gives the axes that a step fixes, once for each crossing: both at a junction. */
export function watchCrossings(sensors: readonly Point[]): (step: OdometryStep) => AxisName[] {
  let before: AxisName[] = [];
  return ({ heading, onLine }) => {
    const isCrossing = (axis: AxisName) => pairFor(sensors, heading, axis)?.every((sensor) => onLine[sensor]);
    const now = onLine.includes(true) ? AXES.filter(isCrossing) : [];
    const fresh = now.filter((axis) => !before.includes(axis));
    before = now;
    return fresh;
  };
}

/** The published method: dead reckoning that snaps to the nearest line of the kind that is crossed. */
export function snapToLines({ start, grid, sensors }: GridSetup): Localiser {
  const crossings = watchCrossings(sensors);
  const at = { x: start.x, y: start.y };
  return (step) => {
    for (const axis of AXES) at[axis] += step.shift[axis];
    for (const axis of crossings(step)) at[axis] = nearestLine(grid, at[axis]);
    return { x: at.x, y: at.y, heading: step.heading };
  };
}

import type { Pose } from '../../core/values/pose.ts';
import { toRadians } from '../geometry/angles.ts';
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

/** Metres, as published. This near to two lines is a junction, and this far from both is noise. */
const [JUNCTION, NOISE] = [0.03, 0.2];
/** A heading this near to an axis runs along it. The thesis gives no figure. */
const ALONG_AXIS = toRadians(15);

/**
 * The earlier published method, by the sensor nearest the centre. It cannot tell the two kinds of line apart, so on
 * meeting one it snaps whichever coordinate is nearer to a line. At a junction it snaps the one that it drives along.
 */
export function snapByOneSensor({ start, grid, sensors }: GridSetup): Localiser {
  const radii = sensors.map(({ x, y }) => Math.hypot(x, y));
  const index = radii.indexOf(Math.min(...radii));
  const sensor = sensors[index];
  const at = { x: start.x, y: start.y };
  let wasOn = true;
  return ({ shift, heading, onLine }) => {
    for (const axis of AXES) at[axis] += shift[axis];
    if (sensor && onLine[index] && !wasOn) {
      const { x, y } = compose({ ...at, heading }, sensor);
      const miss = { x: nearestLine(grid, x) - x, y: nearestLine(grid, y) - y };
      const axis = axisToSnap(Math.abs(miss.x), Math.abs(miss.y), heading);
      if (axis) at[axis] += miss[axis];
    }
    wasOn = onLine[index] === true;
    return { x: at.x, y: at.y, heading };
  };
}

function axisToSnap(offX: number, offY: number, heading: number): AxisName | undefined {
  if (Math.min(offX, offY) > NOISE) return undefined;
  if (Math.max(offX, offY) > JUNCTION) return offX < offY ? 'x' : 'y';
  const forward = { x: Math.cos(heading), y: Math.sin(heading) };
  return AXES.find((axis) => Math.abs(forward[axis]) > Math.cos(ALONG_AXIS));
}

import { compose, type Point3 } from './pose.ts';

interface Gripper {
  readonly at: Point3;
  readonly lifts?: readonly string[] | undefined;
  readonly flip?: { readonly servo: string; readonly arm: number } | undefined;
}

/** Where a gripper's jaws are on its robot, once its lifts have raised them and its servo has swung them over. */
export function jawsAt(
  { at, lifts = [], flip }: Gripper,
  heightOf: (lift: string) => number,
  angleOf: (servo: string) => number,
): Point3 {
  const raised = lifts.reduce((sum, lift) => sum + heightOf(lift), 0);
  const [angle, arm] = flip ? [angleOf(flip.servo), flip.arm] : [0, 0];
  return { x: at.x - arm * (1 - Math.cos(angle)), y: at.y, z: at.z + raised + arm * Math.sin(angle) };
}

/** How far the middle of an item of this height is from the middle of a robot's jaws. Each `z` is of the underside. */
export function gapToJaws(
  robot: Point3 & { readonly heading: number },
  jaws: Point3,
  item: Point3,
  height: number,
): number {
  const { x, y } = compose(robot, jaws);
  return Math.hypot(item.x - x, item.y - y, item.z + height / 2 - robot.z - jaws.z);
}

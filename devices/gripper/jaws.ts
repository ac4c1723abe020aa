import { compose } from '../../algorithms/geometry/pose.ts';
import type { Position } from '../../core/world/appearance.ts';
import type { Body } from '../../sim/body.ts';
import { liftHeight } from '../../sim/shape.ts';
import type { GripperSpec } from './spec.ts';

/** Where a gripper's jaws are on its robot, once its lifts have raised them and its servo has swung them over. */
export function jawsOn(body: Body, { at, lifts = [], flip }: GripperSpec): Position {
  const raised = lifts.reduce((sum, lift) => sum + liftHeight(body.stance, lift), 0);
  const [angle, arm] = flip ? [Number(body.outputs.get(flip.servo)), flip.arm] : [0, 0];
  return { x: at.x - arm * (1 - Math.cos(angle)), y: at.y, z: at.z + raised + arm * Math.sin(angle) };
}

/** How far the middle of an item is from the middle of a gripper's jaws. */
export function gapToJaws(body: Body, gripper: GripperSpec, { stance, model }: Body): number {
  const jaws = jawsOn(body, gripper);
  const { x, y } = compose(body.stance, jaws);
  return Math.hypot(stance.x - x, stance.y - y, stance.z + model.size.height / 2 - body.stance.z - jaws.z);
}

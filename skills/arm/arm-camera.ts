import { cupAt, jointsFor, onTool } from '../../algorithms/control/arm-kinematics.ts';
import type { Point3 } from '../../algorithms/geometry/pose.ts';
import { limit } from '../../algorithms/numbers.ts';
import type { Lens } from '../../algorithms/vision/ring-marker.ts';
import type { ArmSpec, CameraSpec, ToolPose } from '../../devices/specs.ts';

/** Metres by which a camera that cannot get over a place stops short of it, in the order tried. */
const SHORTFALLS = [0, 0.01, -0.01, 0.02, -0.02, 0.03, -0.03, 0.04, -0.04, 0.06, -0.06];

/** The pose with the cup at a point's height and the lens above that point, or as near as the arm gets. */
export function cameraOver(arm: ArmSpec, lens: Point3, point: Point3) {
  const over = cupAt(arm, point);
  const turn = Math.asin(limit(lens.y / over.reach, 1));
  const reach = over.reach * Math.cos(turn) - lens.x;
  return SHORTFALLS.map((short) => ({ ...over, azimuth: over.azimuth - turn, reach: reach - short })).find(
    (pose) => typeof jointsFor(arm, pose) !== 'string',
  );
}

/** Where an arm's camera is on the robot, and how it looks. */
export function lensOf(arm: ArmSpec, tool: ToolPose, { at, facing, tilt }: CameraSpec): Lens {
  const place = onTool(arm, tool, at);
  return { ...place, heading: place.heading + facing, tilt: tilt + tool.pitch };
}

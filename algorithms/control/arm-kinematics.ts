import type { Pose } from '../../core/values/pose.ts';
import type { ArmCommand, ArmSpec, ToolPose } from '../../devices/specs.ts';
import { toDegrees, wrapAngle } from '../geometry/angles.ts';
import { compose, type Point3 } from '../geometry/pose.ts';
import { clamp, limit } from '../numbers.ts';

export const JOINTS = ['waist', 'shoulder', 'elbow', 'wrist'] as const;
type Joint = (typeof JOINTS)[number];

/** In radians. The parallelograms measure each link against the base, and not against the link before it. */
export type Joints = Readonly<Record<Joint, number>>;

/** Radians, or a share of a length. A pose that rounding has put this far past a limit is at that limit. */
const ROUNDING = 1e-6;

export const eachJoint = (angleOf: (joint: Joint) => number): Joints => ({
  waist: angleOf('waist'),
  shoulder: angleOf('shoulder'),
  elbow: angleOf('elbow'),
  wrist: angleOf('wrist'),
});

export const withinLimits = (arm: ArmSpec, joints: Joints): Joints =>
  eachJoint((joint) => clamp(joints[joint], arm[joint].min, arm[joint].max));

/** Drawn in as far as it goes, and facing ahead. An arm starts so. */
export const folded = (arm: ArmSpec): Joints =>
  withinLimits(arm, { waist: 0, shoulder: arm.shoulder.min, elbow: arm.elbow.min, wrist: 0 });

/** Forward kinematics. */
export function toolPoseOf(
  { at, upperArm, forearm, tool }: ArmSpec,
  { waist, shoulder, elbow, wrist }: Joints,
): ToolPose {
  return {
    azimuth: waist,
    reach: upperArm * Math.sin(shoulder) + forearm * Math.cos(elbow) + tool * Math.sin(wrist),
    height: at.z + upperArm * Math.cos(shoulder) + forearm * Math.sin(elbow) - tool * Math.cos(wrist),
    pitch: wrist,
  };
}

/** Inverse kinematics, with the elbow up. For a pose that the arm cannot take, it gives the reason. */
export function jointsFor(arm: ArmSpec, { azimuth, reach, height, pitch }: ToolPose): Joints | string {
  const { upperArm, forearm, tool } = arm;
  const out = reach - tool * Math.sin(pitch);
  const up = height - arm.at.z + tool * Math.cos(pitch);
  const span = Math.hypot(out, up);
  // By the cosine rule: the angle between a link and the line from the shoulder to the wrist.
  const cosineAt = (link: number, other: number): number => (link ** 2 + span ** 2 - other ** 2) / (2 * link * span);
  const [atShoulder, atWrist] = [cosineAt(upperArm, forearm), cosineAt(forearm, upperArm)];
  if (!(Math.abs(atShoulder) <= 1 + ROUNDING)) return `its links cannot span ${span.toFixed(3)} m`;
  const opening = (cosine: number): number => Math.acos(limit(cosine, 1));
  const rise = Math.atan2(up, out);
  const middle = (arm.waist.min + arm.waist.max) / 2;
  const wanted = {
    waist: azimuth >= arm.waist.min && azimuth <= arm.waist.max ? azimuth : middle + wrapAngle(azimuth - middle),
    shoulder: Math.PI / 2 - rise - opening(atShoulder),
    elbow: rise - opening(atWrist),
    wrist: pitch,
  };
  const joints = withinLimits(arm, wanted);
  const beyond = JOINTS.find((joint) => Math.abs(wanted[joint] - joints[joint]) > ROUNDING);
  if (!beyond) return joints;
  const [needed, min, max] = [wanted[beyond], arm[beyond].min, arm[beyond].max].map((angle) =>
    toDegrees(angle).toFixed(1),
  );
  return `its ${beyond} turns from ${min} to ${max} deg, and would need ${needed}`;
}

/** The joints for a command. A simulated arm and a real one refuse the same commands, in the same words. */
export function checkArmCommand(name: string, arm: ArmSpec, command: ArmCommand): Joints {
  const { azimuth, reach, height, pitch, suction } = command ?? {};
  if (![azimuth, reach, height, pitch].every(Number.isFinite) || typeof suction !== 'boolean')
    throw new TypeError(
      `${name} takes an azimuth, a reach, a height and a pitch as numbers, and suction as true or false`,
    );
  const joints = jointsFor(arm, command);
  if (typeof joints !== 'string') return joints;
  const where = `${reach.toFixed(3)} m out and ${height.toFixed(3)} m up at ${toDegrees(azimuth).toFixed(1)} deg`;
  throw new RangeError(`${name} cannot reach ${where}: ${joints}`);
}

/** One step toward `goal`, in which no joint turns by more than `most`. Once it is there, it gives `goal` itself. */
export function stepToward(joints: Joints, goal: Joints, most: number): Joints {
  const share = most / Math.max(...JOINTS.map((joint) => Math.abs(goal[joint] - joints[joint])));
  return share < 1 ? eachJoint((joint) => joints[joint] + share * (goal[joint] - joints[joint])) : goal;
}

/** Where a point of the tool is on the robot, facing outward. `offset` is from the cup: out, to the left and up, with the tool hanging straight. */
export function onTool({ at }: ArmSpec, { azimuth, reach, height, pitch }: ToolPose, offset: Point3): Pose & Point3 {
  const [cos, sin] = [Math.cos(pitch), Math.sin(pitch)];
  const local = { x: reach + offset.x * cos - offset.z * sin, y: offset.y };
  const { x, y, heading } = compose({ x: at.x, y: at.y, heading: azimuth }, local);
  return { x, y, heading, z: height + offset.x * sin + offset.z * cos };
}

/** The pose in which the cup hangs straight down at a point that is given on the robot. */
export function cupAt({ at }: ArmSpec, { x, y, z }: Point3): ToolPose {
  return { azimuth: Math.atan2(y - at.y, x - at.x), reach: Math.hypot(x - at.x, y - at.y), height: z, pitch: 0 };
}

export const THE_CUP: Point3 = { x: 0, y: 0, z: 0 };

import {
  checkArmCommand,
  eachJoint,
  folded,
  type Joints,
  stepToward,
  toolPoseOf,
} from '../../algorithms/control/arm-kinematics.ts';
import type { ArmCommand, ArmSpec, ArmState } from '../../core/specs/arm.ts';
import type { Mount, SimulatedDevice } from './simulated-device.ts';
import { SuctionCup } from './suction-cup.ts';

/** It reports the angles that its servos are set to, and never their errors. One that is blocked keeps trying. */
export function simulateArm(spec: ArmSpec, mount: Mount): SimulatedDevice {
  const { name, body, random, savepoint } = mount;
  const errors = eachJoint(() => random.uniform(-spec.jointError, spec.jointError));
  const truly = (set: Joints) =>
    toolPoseOf(
      spec,
      eachJoint((joint) => set[joint] + errors[joint]),
    );
  const before = savepoint?.recall<{ joints: Joints; suction: boolean; load?: string }>();
  let joints = before?.joints ?? folded(spec);
  let goal = joints;
  let suction = before?.suction ?? false;
  let moving = false;
  const cup = new SuctionCup(spec, mount, truly(joints), before?.load);
  savepoint?.keep(() => ({ joints, suction, load: cup.load?.name }));
  body.tools.set(name, truly(joints));
  let pose = toolPoseOf(spec, joints);

  return {
    actuator: {
      command(wanted: ArmCommand) {
        goal = joints;
        goal = checkArmCommand(name, spec, wanted);
        suction = wanted.suction;
      },
      stop() {
        goal = joints;
      },
    },
    act(seconds) {
      moving = false;
      if (goal !== joints) {
        const next = stepToward(joints, goal, spec.speed * seconds);
        if (cup.moveTo(truly(next), seconds)) {
          joints = next;
          moving = next !== goal;
          pose = toolPoseOf(spec, joints);
          body.tools.set(name, truly(joints));
        }
      }
      cup.suck(suction);
    },
    follow: () => cup.feelWhileDriving(),
    read: (): ArmState => {
      const { azimuth, reach, height, pitch } = pose;
      return { azimuth, reach, height, pitch, suction, moving, contact: cup.contact };
    },
  };
}

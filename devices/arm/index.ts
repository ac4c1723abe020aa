import { z } from 'zod';
import {
  checkArmCommand,
  eachJoint,
  folded,
  type Joints,
  stepToward,
  toolPoseOf,
} from '../../algorithms/control/arm-kinematics.ts';
import { defineDevice } from '../../core/contracts/define-device.ts';
import { angle, length } from '../../core/values/quantities.ts';
import { composedArm } from './composed.ts';
import { armFields } from './spec.ts';
import { SuctionCup } from './suction-cup.ts';

const target = { azimuth: angle, reach: length, height: length, pitch: angle, suction: z.boolean() };

export const arm = defineDevice({
  kind: 'arm',
  summary: 'A parallelogram arm on a waist, with a suction cup. When stopped, it holds its pose and its load.',
  spec: armFields,
  sample: { ...target, moving: z.boolean(), contact: z.boolean() },
  onChange: true,
  command: z.object(target),
  verb: 'moveTo',
  stop: 'halt',
  idempotent: true,
  checkCommand(command, { name, spec }) {
    if (spec.upperArm !== undefined) checkArmCommand(name, spec, command);
  },
  composed: composedArm,
  // It reports the angles that its servos are set to, and never their errors. One that is blocked keeps trying.
  simulate({ name, spec, random, engine }) {
    const { body, savepoint } = engine;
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
    const cup = new SuctionCup(spec, engine, truly(joints), before?.load);
    savepoint?.keep(() => ({ joints, suction, load: cup.load?.name }));
    body.tools.set(name, truly(joints));
    let pose = toolPoseOf(spec, joints);

    return {
      command(wanted) {
        goal = checkArmCommand(name, spec, wanted);
        suction = wanted.suction;
      },
      stop() {
        goal = joints;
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
      read: () => {
        const { azimuth, reach, height, pitch } = pose;
        return { azimuth, reach, height, pitch, suction, moving, contact: cup.contact };
      },
    };
  },
});

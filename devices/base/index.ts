import { z } from 'zod';
import { twistFrom, wheelSpeedsFor, wheelsOf } from '../../algorithms/control/wheels.ts';
import { defineDevice } from '../../core/contracts/define-device.ts';
import { factorOf } from '../../core/values/fields.ts';
import { angularSpeed, speed } from '../../core/values/quantities.ts';
import { Motor } from './motor.ts';
import { baseErrors, baseFields } from './spec.ts';

export const base = defineDevice({
  kind: 'base',
  summary: 'Wheels or tracks that move the robot.',
  spec: baseFields,
  errors: baseErrors,
  command: z.object({ forward: speed.optional(), sideways: speed.optional(), turn: angularSpeed.optional() }),
  verb: 'drive',
  stop: 'halt',
  idempotent: true,
  movesRobot: true,
  single: true,
  checkCommand({ sideways }, { robot, spec }) {
    if (sideways && spec.wheels === 'differential')
      throw new RangeError(`${robot} has differential wheels, and cannot drive sideways`);
  },
  simulate({ spec, errors, random, engine: { body, space } }) {
    const wheels = wheelsOf(spec);
    const trueWheels = wheelsOf({ ...spec, track: spec.track * factorOf(errors.track) });
    // Left and right wheels alternate.
    const motors = wheels.map((_, index) => new Motor(spec, errors, index % 2 ? 'right' : 'left', random));
    // These are written in place: in a swarm, new ones would live just long enough to burden the garbage collector.
    const [wanted, wheelSpeeds, overGround] = [wheels.map(() => 0), wheels.map(() => 0), wheels.map(() => 0)];
    const twist = { forward: 0, sideways: 0, turn: 0 };

    return {
      command({ forward = 0, sideways = 0, turn = 0 }) {
        const speeds = wheelSpeedsFor(wheels, { forward, sideways, turn });
        const fastest = Math.max(...speeds.map(Math.abs));
        const excess = Math.max(1, fastest / spec.topSpeed, Math.abs(turn) / (spec.topTurnRate ?? Infinity));
        for (let index = 0; index < speeds.length; index++) wanted[index] = (speeds[index] as number) / excess;
      },
      stop() {
        wanted.fill(0);
      },
      act(seconds) {
        for (let index = 0; index < motors.length; index++) {
          const motor = motors[index] as Motor;
          const speed = motor.run(body.powered ? (wanted[index] ?? 0) : 0, seconds);
          wheelSpeeds[index] = speed;
          overGround[index] = speed * motor.traction(body.support !== undefined) * (body.grip?.[index % 2] ?? 1);
        }
        body.wheelSpeeds = wheelSpeeds;
        body.twist = overGround.some(Boolean) ? twistFrom(trueWheels, overGround, twist) : undefined;
        if (body.twist) space.drive(body, body.twist, seconds);
      },
    };
  },
});

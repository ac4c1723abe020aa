import { z } from 'zod';
import { limit } from '../../algorithms/numbers.ts';
import { defineDevice } from '../../core/contracts/define-device.ts';
import { angularSpeed, speed } from '../../core/values/quantities.ts';
import { noiseScale } from '../../sim/step.ts';
import { baseFields } from './spec.ts';
import { twistFrom, wheelSpeedsFor, wheelsOf } from './wheels.ts';

/** Metres a second. A wheel that coasts slower than this has stopped. */
const STANDSTILL = 1e-6;

export const base = defineDevice({
  kind: 'base',
  summary: 'Wheels or tracks that move the robot.',
  spec: baseFields,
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
  simulate({ spec, random, engine: { body, space } }) {
    const wheels = wheelsOf(spec);
    const motors = wheels.map(() => ({ gain: 1 + random.uniform(-spec.gainError, spec.gainError), speed: 0 }));
    // These are written in place: in a swarm, new ones would live just long enough to burden the garbage collector.
    const [wanted, wheelSpeeds] = [wheels.map(() => 0), wheels.map(() => 0)];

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
        const response = 1 - Math.exp(-seconds / spec.lag);
        const mostChange = (spec.topAcceleration ?? Infinity) * seconds;
        const noise = spec.noise * noiseScale(seconds);
        for (let index = 0; index < motors.length; index++) {
          const motor = motors[index] as (typeof motors)[number];
          const goal = body.powered ? (wanted[index] ?? 0) : 0;
          motor.speed += limit((goal - motor.speed) * response, mostChange);
          if (goal === 0 && Math.abs(motor.speed) < STANDSTILL) motor.speed = 0;
          wheelSpeeds[index] = motor.speed && motor.speed * motor.gain * (1 + random.normal(noise));
        }
        body.wheelSpeeds = wheelSpeeds;
        const { grip } = body;
        // Left and right wheels alternate.
        const overGround = grip ? wheelSpeeds.map((speed, index) => speed * (grip[index % 2] ?? 1)) : wheelSpeeds;
        body.twist = overGround.some(Boolean) ? twistFrom(wheels, overGround) : undefined;
        if (body.twist) space.drive(body, body.twist, seconds);
      },
    };
  },
});

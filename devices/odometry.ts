import { z } from 'zod';
import { twistFrom, wheelSpeedsFor, wheelsOf } from '../algorithms/control/wheels.ts';
import { wrapAngle } from '../algorithms/geometry/angles.ts';
import { advance, ORIGIN, relativeTo } from '../algorithms/geometry/pose.ts';
import { defineDevice } from '../core/contracts/define-device.ts';
import type { Random } from '../core/kernel/random.ts';
import { period, share } from '../core/values/fields.ts';
import type { Twist } from '../core/values/pose.ts';
import { angle, length, speed } from '../core/values/quantities.ts';
import type { Body } from '../sim/body.ts';
import { noiseScale } from '../sim/step.ts';
import { specsOf } from './specs.ts';

const passive = z.strictObject({
  atSpeed: speed.positive().default('1 m/s').describe('These errors hold at this speed, and are in proportion to it.'),
  scaleError: share.default(0).describe('It counts this much too far or too short: which, is drawn once a trial.'),
  sidewaysSlip: share.default(0).describe('It drifts this much to the left or right: which, is drawn once a trial.'),
  creep: share.default(0).describe("It drifts this much in one of the world's directions, drawn once a trial."),
  noise: length.nonnegative().default(0).describe('The standard deviation on each axis after a metre.'),
});

export const odometry = defineDevice({
  kind: 'odometry',
  summary: 'Encoders on the wheels, which count the pose from zero at the start.',
  spec: {
    radiusError: share.default(0).describe("Each wheel's radius is off by up to this much, drawn once a trial."),
    slip: share.default(0).describe("The standard deviation of each wheel's count, drawn afresh every 10 ms."),
    passive: passive.optional().describe('With this, it counts wheels of its own that roll with the floor.'),
    period: period('20 ms'),
  },
  sample: { x: length, y: length, heading: angle },
  staleAfter: '0.5 s',
  relative: true,
  check({ devices, refuse }) {
    if (!Object.values(devices).some(({ kind }) => kind === 'base'))
      refuse(['kind'], 'Odometry counts the turns of wheels. Add a device of the kind base.');
  },
  // On the driven wheels it counts on while they spin against a wall, and misses being carried.
  simulate({ spec, random, engine: { body, savepoint } }) {
    const bases = [...specsOf(body.model, 'base').values()];
    const wheels = bases.flatMap(wheelsOf);
    const roll = spec.passive && passiveWheels(spec.passive, bases[0]?.topSpeed ?? 0, body, random);
    const radii = wheels.map(() => 1 + random.uniform(-spec.radiusError, spec.radiusError));
    const counted = wheels.map(() => 0);
    // It is written in place, as the base's speeds are.
    const pose = { ...(savepoint?.recall<typeof ORIGIN>() ?? ORIGIN) };
    savepoint?.keep(() => ({ ...pose }));
    const { slip: usualSlip } = spec;

    return {
      period: spec.period,
      follow(seconds) {
        const rolled = roll?.(seconds);
        if (roll ? !rolled : !body.wheelSpeeds.some(Boolean)) return;
        const speeds = rolled ? wheelSpeedsFor(wheels, rolled) : body.wheelSpeeds;
        const slip = usualSlip * noiseScale(seconds);
        for (let index = 0; index < radii.length; index++)
          counted[index] = ((speeds[index] ?? 0) / (radii[index] as number)) * (1 + random.normal(slip));
        const twist = twistFrom(wheels, counted);
        const { x, y, heading } = advance(pose, rolled ? { ...twist, sideways: rolled.sideways } : twist, seconds);
        pose.x = x;
        pose.y = y;
        pose.heading = heading;
      },
      read: () => ({ x: pose.x, y: pose.y, heading: pose.heading }),
    };
  },
});

/** Gives, once a step, how the wheels say that the body moves: nothing while it is at rest, or is set down elsewhere. */
function passiveWheels(errors: z.output<typeof passive>, fastest: number, body: Body, random: Random) {
  const eitherWay = (size: number): number => (random.uniform() < 0.5 ? -size : size);
  const [scale, slip] = [eitherWay(errors.scaleError), eitherWay(errors.sidewaysSlip)];
  const creepsTowards = random.uniform(-Math.PI, Math.PI);
  let before = body.stance;

  return (seconds: number): Required<Twist> | undefined => {
    const turned = wrapAngle(body.stance.heading - before.heading);
    const midway = { x: before.x, y: before.y, heading: before.heading + turned / 2 };
    const { x: ahead, y: left } = relativeTo(midway, body.stance);
    const distance = Math.hypot(ahead, left);
    before = body.stance;
    if ((distance === 0 && turned === 0) || distance > 2 * fastest * seconds) return undefined;

    const share = distance / seconds / errors.atSpeed;
    const creep = errors.creep * distance;
    const noise = (): number => random.normal(errors.noise * Math.sqrt(distance));
    const errorAhead = scale * ahead + creep * Math.cos(creepsTowards - midway.heading) + noise();
    const errorLeft = scale * left + slip * ahead + creep * Math.sin(creepsTowards - midway.heading) + noise();
    return {
      forward: (ahead + share * errorAhead) / seconds,
      sideways: (left + share * errorLeft) / seconds,
      turn: turned / seconds,
    };
  };
}

import { wrapAngle } from '../../algorithms/geometry/angles.ts';
import { relativeTo } from '../../algorithms/geometry/pose.ts';
import type { SpecOf } from '../../core/device-specs.ts';
import type { Twist } from '../../core/values/pose.ts';
import type { Mount } from './simulated-device.ts';

type Passive = NonNullable<SpecOf<'odometry'>['passive']>;

/** Gives, once a step, how the wheels say that the body moves: nothing while it is at rest, or is set down elsewhere. */
export function passiveWheels(errors: Passive, fastest: number, { body, random }: Mount) {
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

import { straight, turnBy } from '../../../algorithms/control/manoeuvres.ts';
import { MotionController } from '../../../algorithms/control/motion-controller.ts';
import { toRadians } from '../../../algorithms/geometry/angles.ts';
import { baseSpecOf, countsBetween, Odometer, wheelSpeeds } from '../../../drivers/bases/wheels.ts';
import { Wheels } from '../../support/emulators/wheels.ts';

const PERIOD = 0.02;

/** Where the wheels truly are when the pilot has finished. Undefined if it has not in 20 s. */
function poseAfter(manoeuvre, ticksPerMeter) {
  const settings = { wheelTrack: 0.15, ticksPerMeter, topSpeed: 0.5, lag: 0.1 };
  const [wheels, odometer] = [new Wheels(settings.wheelTrack, settings.lag), new Odometer(settings)];
  const pilot = new MotionController([manoeuvre], baseSpecOf(settings), { acceleration: 1 });
  let counts = [0, 0];
  for (let time = 0; time < 20; time += PERIOD) {
    const before = counts;
    counts = wheels.travel.map((travel) => Math.round(travel * ticksPerMeter));
    const helm = pilot.update(odometer.roll(countsBetween(before, counts, 32)), time);
    if (!helm) return wheels.pose;
    wheels.goals = wheelSpeeds(helm.twist, settings);
    wheels.roll(PERIOD);
  }
  return undefined;
}

it.each([40, 98, 190, 310])('a motion ends within a count of its goal at only %d counts a metre', (ticks) => {
  const count = 1 / ticks;
  expect(Math.abs(poseAfter(straight(0.512, 0.005), ticks)?.x - 0.512)).toBeLessThan(Math.max(count, 0.005));
  const turned = poseAfter(turnBy(Math.PI / 2, toRadians(0.5)), ticks)?.heading;
  expect(Math.abs(turned - Math.PI / 2) * 0.075).toBeLessThan(count);
});

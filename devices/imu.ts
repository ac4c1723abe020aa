import { wrapAngle } from '../algorithms/geometry/angles.ts';
import { defineDevice } from '../core/contracts/define-device.ts';
import { deviation, factorOf, period, share } from '../core/values/fields.ts';
import { angle, angularSpeed } from '../core/values/quantities.ts';

export const imu = defineDevice({
  kind: 'imu',
  summary: 'A gyro and inclinometer: roll, pitch, the heading since the start, and the rate of turn.',
  spec: {
    tiltNoise: angle.nonnegative().default(0).describe('The standard deviation of roll and of pitch.'),
    headingNoise: angle.nonnegative().default(0).describe('The standard deviation of the heading. It does not add up.'),
    rateNoise: angularSpeed
      .nonnegative()
      .default(0)
      .describe("The standard deviation of each sample's rate of turn. It adds up in the heading."),
    drift: angularSpeed
      .nonnegative()
      .default(0)
      .describe('At rest it reads this much turn, to a side that is drawn once a trial.'),
    scaleError: share.default(0).describe('It reads turns large or small by up to this much, drawn once a trial.'),
    period: period('20 ms'),
  },
  errors: { scale: deviation.describe('It reads every turn larger by this share.') },
  sample: { roll: angle, pitch: angle, heading: angle, turnRate: angularSpeed },
  relative: true,
  // Its heading is the sum of the rates that it has reported. Unlike odometry, it feels being turned by a slip or a hand.
  simulate({ spec, errors, random, engine: { body, savepoint } }) {
    const drift = random.uniform(-1, 1) < 0 ? -spec.drift : spec.drift;
    const scale = (1 + random.uniform(-spec.scaleError, spec.scaleError)) * factorOf(errors.scale);
    let heading = savepoint?.recall<number>() ?? 0;
    savepoint?.keep(() => heading);
    let facing = body.stance.heading;
    /** Since the last sample. */
    let [turned, elapsed] = [0, 0];

    return {
      period: spec.period,
      follow(seconds) {
        turned += wrapAngle(body.stance.heading - facing);
        elapsed += seconds;
        facing = body.stance.heading;
      },
      read() {
        const { roll = 0, pitch = 0 } = body.stance;
        const turnRate = (elapsed && (scale * turned) / elapsed) + drift + random.normal(spec.rateNoise);
        heading = wrapAngle(heading + turnRate * elapsed);
        [turned, elapsed] = [0, 0];
        return {
          roll: roll + random.normal(spec.tiltNoise),
          pitch: pitch + random.normal(spec.tiltNoise),
          heading: wrapAngle(heading + random.normal(spec.headingNoise)),
          turnRate,
        };
      },
    };
  },
});

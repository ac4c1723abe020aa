import { motionBetween, wheelTravel } from '../../algorithms/calibration/wheel-geometry.ts';
import { leverOf } from '../../algorithms/control/motion-profile.ts';
import { ORIGIN } from '../../algorithms/geometry/pose.ts';
import { defineSkill } from '../../core/index.ts';

/** Metres a second. Each speed that is tried is above the last by a step or by a factor, whichever is more. */
const SPEEDS = { step: 0.002, factor: 1.15, most: 0.12 };
/** Seconds at each speed, and at rest between the two directions. */
const HOLD = 0.8;
/** A wheel has started when it covers this share of what it is told to. */
const STARTED = 0.25;
/** Metres. A wheel that counts this far the wrong way is not just settling. */
const WRONG_WAY = 0.005;

/** It comes first, so that a wheel that is wired the wrong way round shows at a crawl. */
export const findDeadBand = defineSkill({
  name: 'find-dead-band',
  summary: 'Creeps ever faster, forward and then backward, and reports the least speed at which both wheels turn.',
  reads: ['odometry'],
  drives: ['base'],
  async run({ base, odometry, clock, report }) {
    const lever = leverOf(base.spec);
    const most = Math.min(SPEEDS.most, base.spec.topSpeed);
    let pose = ORIGIN;
    odometry.samples$.subscribe({ next: (sample) => (pose = sample), error: () => undefined });

    async function startingSpeed(direction: 1 | -1): Promise<number> {
      base.drive({});
      await clock.sleep(HOLD);
      for (let speed = SPEEDS.step; speed <= most; speed = Math.max(speed + SPEEDS.step, speed * SPEEDS.factor)) {
        const before = pose;
        base.drive({ forward: direction * speed });
        await clock.sleep(HOLD);
        const least = Math.min(...wheelTravel(motionBetween(before, pose), lever).map((it) => direction * it));
        if (least < -WRONG_WAY) throw new Error('a wheel counts against its command. Check the wiring of its encoder');
        if (least >= STARTED * speed * HOLD) return speed;
      }
      throw new Error(`a wheel counts nothing even at ${most} m/s. Check its motor and its encoder`);
    }

    const speed = Math.max(await startingSpeed(1), await startingSpeed(-1));
    report('dead-band', { deadBand: speed > SPEEDS.step ? speed : 0, track: base.spec.track, lever });
  },
});

/** What `findDeadBand` reports. The base's track and lever are as skills know them. */
export interface DeadBandReport {
  readonly deadBand: number;
  readonly track: number;
  readonly lever: number;
}

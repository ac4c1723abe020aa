import { type Motion, motionBetween } from '../../algorithms/calibration/wheel-geometry.ts';
import type { RunEvent } from '../../core/kernel/event-log.ts';
import type { Pose } from '../../core/values/pose.ts';
import type { Scan } from '../../core/values/samples.ts';
import { type DeadBandReport, findDeadBand } from './dead-band.ts';
import type { Subject } from './subject.ts';

/** Long enough to coast to a stop, and then to take a whole scan. */
const REST = { wait: '1 s' };

type Listener = (event: RunEvent) => void;

/** The end of a rest: the last scan, if one came, and what odometry has counted since the rest before. */
interface Rest {
  readonly scan: Scan | undefined;
  readonly motions: readonly Motion[];
}

/** Drives, and notes what odometry and the lidar say. */
export class PatternDriver {
  readonly #subject: Subject;
  readonly #odometry: string;
  readonly #laser: string | undefined;
  readonly #listener: Listener | undefined;

  constructor(subject: Subject, laser: string | undefined, listener?: Listener) {
    this.#subject = subject;
    this.#odometry = subject.only('odometry');
    this.#laser = laser;
    this.#listener = listener;
  }

  async findDeadBand(): Promise<DeadBandReport> {
    let found: unknown;
    await this.#run([findDeadBand.name, REST], (event) => {
      if (event.type === 'report') found = event.value;
    });
    return found as DeadBandReport;
  }

  /** Rests before the first move, and after each. */
  async follow(moves: readonly object[]): Promise<Rest[]> {
    const stops: Rest[] = [];
    const motions: Motion[] = [];
    let pose: Pose | undefined;
    let scan: Scan | undefined;
    await this.#run([REST, ...moves.flatMap((move) => [move, REST])], (event) => {
      if (event.type === 'sample' && event.sensor === this.#laser) scan = event.value as Scan;
      else if (event.type === 'sample' && event.sensor === this.#odometry) {
        if (pose) motions.push(motionBetween(pose, event.value as Pose));
        pose = event.value as Pose;
      } else if (event.type === 'task' && event.name === 'wait') {
        if (event.phase === 'success') stops.push({ scan, motions: motions.splice(0) });
        scan = undefined;
      }
    });
    return stops;
  }

  async #run(tree: unknown, hear: Listener): Promise<void> {
    const both = (event: RunEvent): void => {
      hear(event);
      this.#listener?.(event);
    };
    await this.#subject.run(tree, both, [findDeadBand]);
  }
}

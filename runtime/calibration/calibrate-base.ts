import { fitWheels, type Measurement, predict, type WheelFit } from '../../algorithms/calibration/fit-wheels.ts';
import { type Stop, surveyByLidar } from '../../algorithms/calibration/lidar-survey.ts';
import { isPlausible, MOST_FACTOR, type Motion } from '../../algorithms/calibration/wheel-geometry.ts';
import type { RunEvent } from '../../core/kernel/event-log.ts';
import type { BaseCalibration } from '../../language/rig/format.ts';
import { PatternDriver } from './pattern-driver.ts';
import type { Subject } from './subject.ts';

/** Whoever stands by the robot. */
export interface Assistant {
  tell(text: string): void;
  /** Resolves once they have done this, and are clear of the robot. */
  confirm(instruction: string): Promise<void>;
  /** The metres between two marks. `expected` is what odometry makes of it. */
  measure(from: string, to: string, expected: number): Promise<number>;
  /** Hears all that happens in each run. */
  hear?(event: RunEvent): void;
}

interface BaseOptions {
  /** Metres: the length of one leg of the pattern. */
  readonly side: number;
  /** The lidar to measure with. Without one, the assistant measures. */
  readonly laser: string | undefined;
}

export interface BaseResult extends Required<BaseCalibration>, Omit<WheelFit, 'geometry'> {}

/** The fit needs only what odometry counted, so the moves are loose, and gentle enough that no wheel slips. */
const GENTLY = { acceleration: 0.3 };
const drive = (distance: number) => ({ drive: { distance, tolerance: '2 cm', pace: 0.2, ...GENTLY } });
const turn = (degrees: number) => ({
  turn: { angle: `${degrees} deg`, tolerance: '3 deg', rate: '45 deg/s', ...GENTLY },
});

/** The marks of a Z. Its two diagonals give the two turns, whose sum is the wheels' mismatch and whose difference the track. */
const MARKS = ['A', 'B', 'C', 'D'] as const;
const TAPED = ['AB', 'BC', 'CD', 'AC', 'BD', 'AD'] as const;
/** Metres for each metre of a leg. Measurements that the best fit misses by more hold a mistake, or are to be checked. */
const WORST_FIT = { unchecked: 0.003, tape: 0.01, lidar: 0.02 };

/** Finds a base's wheel sizes, track and dead band. They include the calibration that its rig has already. */
export async function calibrateBase(subject: Subject, options: BaseOptions, assistant: Assistant): Promise<BaseResult> {
  const { side, laser } = options;
  subject.only('base');
  const driver = new PatternDriver(subject, laser, assistant.hear);
  const floor = laser
    ? `${side} m ahead of it, and room to turn`
    : `${2 * side} m ahead of it and ${side} m to its left`;
  await assistant.confirm(`The robot will drive. It needs ${floor}, and half a metre more all round. Clear the floor`);
  assistant.tell('It creeps forward and backward, to find its dead band.');
  const { deadBand, track, lever } = await driver.findDeadBand();
  const { geometry, ...errors } = laser
    ? await fitByLidar(driver, side, lever, assistant)
    : await fitByTape(driver, side, lever, assistant);

  const { leftWheel = 1, rightWheel = 1 } = subject.rig?.calibration ?? {};
  const found = { leftWheel: leftWheel * geometry.left, rightWheel: rightWheel * geometry.right };
  if (![found.leftWheel, found.rightWheel, geometry.track].every(isPlausible))
    throw new Error(`The base is off by over a factor of ${MOST_FACTOR}. Mend its driver's settings first.`);
  return {
    ...found,
    track: track * geometry.track,
    deadBand: (deadBand * (geometry.left + geometry.right)) / 2,
    ...errors,
  };
}

async function fitByTape(driver: PatternDriver, side: number, lever: number, assistant: Assistant): Promise<WheelFit> {
  const legs: Motion[][] = [];
  const mark = (name: string): Promise<void> =>
    assistant.confirm(`Mark the floor midway between the wheels, as ${name}. Do not move the robot`);
  await mark(MARKS[0]);
  for (const [index, turns] of [[], [turn(90)], [turn(-90)]].entries()) {
    legs.push((await driver.follow([...turns, drive(side)])).flatMap(({ motions }) => motions));
    await mark(MARKS[index + 1] as string);
  }
  for (let allowed = WORST_FIT.unchecked; ; allowed = WORST_FIT.tape) {
    const measurements: Measurement[] = [];
    for (const [from, to] of TAPED.map((pair) => [...pair] as [never, never])) {
      const stretch = { motions: legs.slice(MARKS.indexOf(from), MARKS.indexOf(to)).flat(), of: 'distance' } as const;
      measurements.push({ ...stretch, value: await assistant.measure(from, to, predict(stretch, lever)) });
    }
    const fit = fitWheels(measurements, lever);
    if (fit.errorAfter <= allowed * side) return fit;
    const miss = (fit.errorAfter * 1000).toFixed(0);
    assistant.tell(`These distances disagree by ${miss} mm. Measure them again or, if a wheel slipped, start afresh.`);
  }
}

async function fitByLidar(driver: PatternDriver, side: number, lever: number, assistant: Assistant): Promise<WheelFit> {
  assistant.tell('It drives out, turns once each way and backs up, and stops often for its lidar.');
  const times = (count: number, move: object): object[] => Array.from({ length: count }, () => move);
  // It backs over the floor that it has just crossed, though its lidar may be blind there.
  const back = { ...drive(-side / 3), approaches: true };
  const pattern = [times(3, drive(side / 3)), times(6, turn(60)), times(6, turn(-60)), times(3, back)];
  const stops = await driver.follow(pattern.flat());
  const measurements = stops.every(({ scan }) => scan) ? surveyByLidar(stops as Stop[], lever) : undefined;
  const fit = measurements && fitWheels(measurements, lever);
  if (fit && fit.errorAfter <= WORST_FIT.lidar * side) return fit;
  throw new Error(
    "The lidar's scans do not fix the robot's path. Try a still room with walls on all sides, or --tape.",
  );
}

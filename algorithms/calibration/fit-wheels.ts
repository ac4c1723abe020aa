import { Matrix, solve } from 'ml-matrix';
import { compose, distanceBetween } from '../geometry/pose.ts';
import { meanOf } from '../numbers.ts';
import { AS_SUPPOSED, type Motion, poseAfter, trueMotion, type WheelGeometry } from './wheel-geometry.ts';

/** What a tape or a lidar says of a stretch of a drive: how far apart its ends are, or how far the base turned. */
export interface Measurement {
  /** What odometry counted. */
  readonly motions: readonly Motion[];
  readonly of: 'distance' | 'turn';
  readonly value: number;
}

export interface WheelFit {
  readonly geometry: WheelGeometry;
  /** Odometry's RMS error against the measurements, in metres. A turn's counts as what it comes to a metre on. */
  readonly errorBefore: number;
  readonly errorAfter: number;
}

/**
 * `aside` is how far to the left of the point that it turns about the base is measured, in metres. Marks may be off
 * centre. And on unequal wheels that point shifts, by more than is foreseen if the driver only guesses the track.
 */
type Unknowns = WheelGeometry & { readonly aside: number };

const START: Unknowns = { ...AS_SUPPOSED, aside: 0 };
const UNKNOWNS = ['left', 'right', 'track', 'aside'] as const;
/** Keeps `aside` at zero where no measurement tells of it. */
const ASIDE_WEIGHT = 0.05;
const ITERATIONS = 30;
const DIFFERENCE = 1e-6;
/** No factor changes by more in one iteration, so that a poor start cannot overshoot to a mirrored path. */
const LARGEST_STEP = 0.05;

export function predict({ motions, of }: Omit<Measurement, 'value'>, lever: number, geometry = START): number {
  const moved = motions.map((motion) => trueMotion(motion, lever, geometry));
  if (of === 'turn') return moved.reduce((sum, { turn }) => sum + turn, 0);
  const measured = { x: 0, y: geometry.aside };
  return distanceBetween(measured, compose(poseAfter(moved), measured));
}

/** The geometry by which odometry agrees best with the measurements, by Gauss-Newton. */
export function fitWheels(measurements: readonly Measurement[], lever: number): WheelFit {
  const errorsOf = (geometry: Unknowns): number[] =>
    measurements.map((measurement) => predict(measurement, lever, geometry) - measurement.value);
  const rms = (geometry: Unknowns): number => Math.sqrt(meanOf(errorsOf(geometry), (error) => error ** 2));
  const residualsOf = (geometry: Unknowns): number[] => [...errorsOf(geometry), ASIDE_WEIGHT * geometry.aside];

  const geometry = { ...START };
  for (let iteration = 0; iteration < ITERATIONS; iteration++) {
    const errors = Matrix.columnVector(residualsOf(geometry));
    const nudged = UNKNOWNS.map((name) => residualsOf({ ...geometry, [name]: geometry[name] + DIFFERENCE }));
    const jacobian = new Matrix(nudged).transpose().subColumnVector(errors).div(DIFFERENCE);
    const step = solve(jacobian, errors, true).to1DArray();
    const share = Math.min(1, LARGEST_STEP / Math.max(...step.map(Math.abs)));
    for (const [index, name] of UNKNOWNS.entries()) geometry[name] -= share * (step[index] as number);
  }
  return { geometry, errorBefore: rms(START), errorAfter: rms(geometry) };
}

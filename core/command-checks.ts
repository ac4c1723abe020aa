// A simulated device and its real twin refuse the same commands, in the same words.
import type { SpecOf } from './device-specs.ts';

const isWithin = (value: unknown, low: number, high: number): value is number =>
  typeof value === 'number' && value >= low && value <= high;

export function checkHeight(name: string, travel: number, height: unknown): number {
  if (isWithin(height, 0, travel)) return height;
  throw new RangeError(`${name} goes from 0 to ${travel} m, and cannot reach ${JSON.stringify(height)}`);
}

export function checkAngle(name: string, { min, max }: SpecOf<'servo'>, angle: unknown): number {
  if (isWithin(angle, min, max)) return angle;
  const range = `${min.toFixed(3)} to ${max.toFixed(3)} rad`;
  throw new RangeError(`${name} turns from ${range}, and cannot reach ${JSON.stringify(angle)}`);
}

export function checkSignal(name: string, { safe, max }: SpecOf<'output'>, value: unknown): void {
  if (typeof value !== typeof safe) {
    const takes = typeof safe === 'boolean' ? 'digital, and takes true or false' : 'analog, and takes a number';
    throw new TypeError(`${name} is ${takes}, not ${JSON.stringify(value)}`);
  }
  if (typeof value === 'number' && max !== undefined && !isWithin(value, 0, max)) {
    throw new RangeError(`${name} takes a number from 0 to ${max}, not ${value}`);
  }
}

import { clamp } from '../../algorithms/numbers.ts';
import { pack } from './coverage.ts';

/** One 32-bit hash gives each of three channels this many bits. */
const BITS = 10;
const LEVELS = 1 << BITS;
let quantiles: Float64Array | undefined;

/** The table takes milliseconds to make, which a run without a camera is spared. */
function normalOf(bits: number): number {
  quantiles ??= normalQuantiles();
  return quantiles[bits & (LEVELS - 1)] as number;
}

/** Adds Gaussian noise to a colour. It depends only on the frame's key and the pixel's index, not on what was read before. */
export function addNoise(colour: number, sigma: number, key: number, index: number): number {
  const bits = scramble(key, index);
  return pack(
    disturb(colour >> 16, sigma, bits),
    disturb((colour >> 8) & 255, sigma, bits >>> BITS),
    disturb(colour & 255, sigma, bits >>> (2 * BITS)),
  );
}

/** A Gaussian of deviation one for a pixel, apart from the noise of its colour. */
export const normalAt = (key: number, index: number): number => normalOf(scramble(~key, index));

function scramble(key: number, index: number): number {
  // MurmurHash3's finaliser. The key goes in twice, or else one frame's noise would be another's, shifted.
  let bits = (Math.imul(index, 0x9e3779b1) + key) | 0;
  bits = Math.imul(bits ^ (bits >>> 16), 0x85ebca6b) ^ key;
  bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
  return bits ^ (bits >>> 16);
}

function disturb(channel: number, sigma: number, bits: number): number {
  const value = (channel + 0.5 + sigma * normalOf(bits)) | 0;
  return clamp(value, 0, 255);
}

/** Equally likely values of a Gaussian, found by summing its density, and scaled to a deviation of exactly one. */
function normalQuantiles(): Float64Array {
  const stride = 2e-4;
  const upper: number[] = [];
  for (let x = stride / 2, mass = 0; upper.length < LEVELS / 2; x += stride) {
    mass += (stride * Math.exp((-x * x) / 2)) / Math.sqrt(2 * Math.PI);
    if (mass * LEVELS >= upper.length + 0.5) upper.push(x);
  }
  const deviation = Math.sqrt(upper.reduce((sum, x) => sum + x * x, 0) / upper.length);
  return Float64Array.from([...upper, ...upper.map((x) => -x)], (x) => x / deviation);
}

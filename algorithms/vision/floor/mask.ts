import type { Pixel } from '../../../core/values/frame.ts';

/** An image of ones and zeros, row by row. */
export interface Mask {
  readonly width: number;
  readonly height: number;
  readonly bits: Uint8Array;
}

/** Ones that touch. `u` and `v` are their centroid. */
export interface Blob extends Pixel {
  readonly indices: readonly number[];
  readonly left: number;
  readonly right: number;
  readonly top: number;
  readonly bottom: number;
}

/** Flips each run of `bit` along the rows or columns for which `flips` holds. A run's row is its lowest. */
export function flipRuns(
  { width, height, bits }: Mask,
  along: 'rows' | 'columns',
  bit: 0 | 1,
  flips: (length: number, row: number) => boolean,
): void {
  const [lanes, length, laneStep, step] = along === 'rows' ? [height, width, width, 1] : [width, height, 1, width];
  for (let lane = 0; lane < lanes; lane++) {
    const first = lane * laneStep;
    for (let from = 0, to = 0; from < length; from = ++to) {
      while (to < length && bits[first + to * step] === bit) to++;
      if (to === from || !flips(to - from, along === 'rows' ? lane : to - 1)) continue;
      for (let at = from; at < to; at++) bits[first + at * step] = 1 - bit;
    }
  }
}

/** It clears the mask as it goes. */
export function takeBlobs({ width, height, bits }: Mask): Blob[] {
  const blobs: Blob[] = [];
  for (let seed = bits.indexOf(1); seed >= 0; seed = bits.indexOf(1, seed)) {
    const indices: number[] = [];
    const take = (index: number): void => {
      if (bits[index] === 1) indices.push(index);
      bits[index] = 0;
    };
    const blob = { indices, u: 0, v: 0, left: width, right: 0, top: Math.floor(seed / width), bottom: 0 };
    take(seed);
    for (const index of indices) {
      const [u, v] = [index % width, Math.floor(index / width)];
      blob.u += u;
      blob.v += v;
      blob.left = Math.min(blob.left, u);
      blob.right = Math.max(blob.right, u);
      blob.bottom = Math.max(blob.bottom, v);
      if (u > 0) take(index - 1);
      if (u < width - 1) take(index + 1);
      if (v > 0) take(index - width);
      if (v < height - 1) take(index + width);
    }
    blobs.push({ ...blob, u: blob.u / indices.length, v: blob.v / indices.length });
  }
  return blobs;
}

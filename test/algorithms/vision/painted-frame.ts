import type { MarkerPose, Optics } from '../../../algorithms/vision/marker-geometry.ts';
import { createRandom } from '../../../core/kernel/random.ts';
import type { Frame } from '../../../core/values/frame.ts';

export const OPTICS: Optics = { width: 640, height: 480, focalLength: 679, tilt: Math.PI / 12 };
export const MARKER = { width: 0.15, height: 0.08 };

type Colour = readonly [number, number, number];
export const RED: Colour = [200, 40, 40];
export const GREEN: Colour = [40, 170, 60];
const GREY: Colour = [120, 120, 120];

/** The colour at a place in the picture, if it is covered. */
export type Paint = (u: number, v: number) => Colour | undefined;

export const patch =
  (colour: Colour, left: number, top: number, width: number, height: number): Paint =>
  (u, v) =>
    u >= left && u < left + width && v >= top && v < top + height ? colour : undefined;

/** Casts rays at the marker's plane, so that it shares no formula with the code under test. */
export function marker({ x, y, rise, heading }: MarkerPose, size = MARKER): Paint {
  const [sinTilt, cosTilt, sin, cos] = [
    Math.sin(OPTICS.tilt),
    Math.cos(OPTICS.tilt),
    Math.sin(heading),
    Math.cos(heading),
  ];
  return (u, v) => {
    const [left, up] = [(319.5 - u) / 679, (239.5 - v) / 679];
    const ahead = cosTilt - up * sinTilt;
    const depth = (x * cos + y * sin) / (ahead * cos + left * sin);
    const leftward = (left * depth - y) * cos - (ahead * depth - x) * sin;
    const upward = (sinTilt + up * cosTilt) * depth - rise;
    if (depth < 0 || (2 * leftward) ** 2 > size.width ** 2 || (2 * upward) ** 2 > size.height ** 2) return undefined;
    return leftward > 0 === upward > 0 ? RED : GREEN;
  };
}

const SAMPLES = 16;
const NOISE_TABLE = 10_007;

/** A frame that counts its reads, and refuses one outside the picture. Later paints lie behind earlier ones. */
export function paintedFrame(paints: Paint[], { noise = 0, brightness = 1, seed = 1 } = {}): Frame & { reads: number } {
  const random = createRandom(seed);
  const noises = Array.from({ length: NOISE_TABLE }, () => random.normal(noise));
  const at = (u: number, v: number): Colour => {
    for (const paint of paints) {
      const colour = paint(u, v);
      if (colour) return colour;
    }
    return GREY;
  };
  const samplesOf = (u: number, v: number): Colour[] => {
    const corner = at(u - 0.5, v - 0.5);
    if ([at(u + 0.5, v - 0.5), at(u - 0.5, v + 0.5), at(u + 0.5, v + 0.5)].every((other) => other === corner))
      return [corner];
    const offset = (index: number): number => ((index % SAMPLES) + 0.5) / SAMPLES - 0.5;
    return Array.from({ length: SAMPLES }, (_, index) => at(u + offset(index), v + offset(index * 5)));
  };
  const frame = {
    width: OPTICS.width,
    height: OPTICS.height,
    time: 0,
    reads: 0,
    pixel(u: number, v: number): number {
      if (u !== (u | 0) || v !== (v | 0) || u < 0 || v < 0 || u >= frame.width || v >= frame.height)
        throw new RangeError(`there is no pixel at ${u}, ${v}`);
      frame.reads += 1;
      const samples = samplesOf(u, v);
      return ([0, 1, 2] as const).reduce<number>((colour, channel) => {
        const level = (brightness * samples.reduce((sum, sample) => sum + sample[channel], 0)) / samples.length;
        const noisy = level + (noises[((v * frame.width + u) * 3 + channel) % NOISE_TABLE] ?? 0) + 0.5;
        return (colour << 8) | (noisy < 0 ? 0 : Math.min(noisy, 255));
      }, 0);
    },
  };
  return frame;
}

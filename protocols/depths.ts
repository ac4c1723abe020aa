import type { Frame } from '../core/values/frame.ts';

const BYTES_PER_DEPTH = 4;

/** The `depths` of a frame of this size. Whatever is not a distance within `range` becomes `Infinity`. */
export function packDepths(
  { width, height }: Pick<Frame, 'width' | 'height'>,
  metresAt: (u: number, v: number) => number,
  range: number,
): Uint8Array {
  const view = new DataView(new ArrayBuffer(width * height * BYTES_PER_DEPTH));
  for (let v = 0; v < height; v++) {
    for (let u = 0; u < width; u++) {
      const metres = metresAt(u, v);
      view.setFloat32((v * width + u) * BYTES_PER_DEPTH, metres > 0 && metres <= range ? metres : Infinity, true);
    }
  }
  return new Uint8Array(view.buffer);
}

/** A real depth camera's frame, from its colours and its depths. */
export function withDepths(frame: Frame, depths: Uint8Array | undefined): Frame {
  if (!depths) return frame;
  const view = new DataView(depths.buffer, depths.byteOffset, depths.length);
  return { ...frame, depths, depth: (u, v) => view.getFloat32((v * frame.width + u) * BYTES_PER_DEPTH, true) };
}

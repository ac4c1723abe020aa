import fc from 'fast-check';

/** Places to cut a stream at, as sizes of pieces that repeat. */
export const pieceSizes = fc.array(fc.oneof(fc.integer({ min: 1, max: 4 }), fc.integer({ min: 1, max: 700 })), {
  minLength: 1,
});

export function cut(bytes, sizes) {
  const pieces = [];
  for (let at = 0; at < bytes.length; at += pieces.at(-1).length)
    pieces.push(bytes.subarray(at, at + sizes[pieces.length % sizes.length]));
  return pieces;
}

/** Some bytes lost, with noise or a stray copy of other bytes of the stream in their place. */
export const damages = fc.record({
  where: fc.nat(),
  lost: fc.oneof(fc.constantFrom(0, 1), fc.nat(80)),
  noise: fc.oneof(fc.uint8Array({ maxLength: 1 }), fc.uint8Array({ maxLength: 80, size: 'max' })),
  copied: fc.oneof(fc.constant(0), fc.nat(12)),
  from: fc.nat(),
});

/** The damaged stream, and how many untouched frames lie before and after the damage. */
export function damage(frames, { where, lost, noise, copied, from }) {
  const clean = Buffer.concat(frames);
  const start = where % clean.length;
  const stray = clean.subarray(from % clean.length).subarray(0, copied);
  const bytes = Buffer.concat([clean.subarray(0, start), noise, stray, clean.subarray(start + lost)]);
  const edges = [0];
  for (const { length } of frames) edges.push(edges.at(-1) + length);
  return {
    bytes,
    before: edges.slice(1).filter((to) => to <= start).length,
    after: edges.slice(0, -1).filter((edge) => edge >= start + lost).length,
  };
}

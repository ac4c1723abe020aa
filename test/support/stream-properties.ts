import fc from 'fast-check';
import { cut, damage, damages, pieceSizes } from './damage.ts';

const decodeAll = (decoder, chunks) => {
  const decode = decoder();
  return chunks.flatMap((chunk) => decode(chunk));
};

/** Any messages, cut anywhere, come out as they went in. A damaged stream gives the same however it is cut. */
export function expectAnyChunking({ decoder, encode, message }) {
  fc.assert(
    fc.property(fc.array(message, { minLength: 1 }), pieceSizes, damages, (messages, sizes, harm) => {
      const frames = messages.map(encode);
      expect(decodeAll(decoder, cut(Buffer.concat(frames), sizes))).toEqual(messages);
      const { bytes } = damage(frames, harm);
      expect(decodeAll(decoder, cut(bytes, sizes))).toEqual(decodeAll(decoder, [bytes]));
    }),
  );
}

/**
 * Every frame outside the damage comes out, in order and with no later byte to push it. With `isChecked`, nothing else
 * does. With `isLines`, the end of the line before a frame must be whole too.
 */
export function expectRecovery({ decoder, encode, message, isChecked, isLines }) {
  fc.assert(
    fc.property(fc.array(message, { minLength: 3 }), damages, (messages, harm) => {
      const frames = messages.map(encode);
      const { bytes, before } = damage(frames, harm);
      const { after } = damage(frames, { ...harm, lost: harm.lost + (isLines ? 1 : 0) });
      const found = decodeAll(decoder, [bytes]);
      expect(found.slice(0, before)).toEqual(messages.slice(0, before));
      expect(found.slice(Math.max(before, found.length - after))).toEqual(messages.slice(messages.length - after));
      if (isChecked) for (const one of found) expect(messages).toContainEqual(one);
    }),
    { numRuns: 300 },
  );
}

import fc from 'fast-check';
import jpeg from 'jpeg-js';
import { lineDecoder } from '../../protocols/decoder.ts';
import { jpegDecoder } from '../../protocols/jpeg.ts';
import { ld19Decoder } from '../../protocols/ld19.ts';
import { encodeSentence, nmeaDecoder } from '../../protocols/nmea.ts';
import { rplidarDecoder } from '../../protocols/rplidar.ts';
import { scipDecoder } from '../../protocols/scip.ts';
import { cut, damage, damages, pieceSizes } from '../support/damage.ts';
import { encodeLd19Frame } from '../support/device-side/ld19.ts';
import { encodeRplidarMessage } from '../support/device-side/rplidar.ts';
import { encodeReply } from '../support/device-side/scip.ts';

const several = (frame) => fc.array(frame, { minLength: 4, maxLength: 8 });
const numbers = (count, most) => fc.array(fc.nat(most), { minLength: count, maxLength: count });

const sentences = several(
  fc.tuple(fc.nat(359), fc.constantFrom('HEHDT', 'GPGLL')).map(([degrees, address]) => {
    const fields = address === 'HEHDT' ? [degrees, 'T'] : [`${degrees % 90}30.0`, 'N', '01045.0', 'E', '', 'A'];
    const measured =
      address === 'HEHDT'
        ? { bearing: { heading: degrees, reference: 'true' } }
        : { position: { latitude: (degrees % 90) + 0.5, longitude: 10.75 } };
    return [{ address, ...measured }, encodeSentence(address, ...fields)];
  }),
);

const ld19Frames = several(
  fc.tuple(fc.nat(35_999), numbers(12, 65_535)).map(([start, millimetres]) => {
    const frame = { degreesPerSecond: 3600, start, end: (start + 880) % 36_000, millimetres };
    return [frame, encodeLd19Frame(frame)];
  }),
);

const scipReplies = several(
  fc.tuple(fc.constantFrom('MD', 'MS', 'ME'), numbers(50, 4095)).map(([command, millimetres]) => {
    const distances = { first: 44, last: 93, cluster: 1, millimetres };
    const reply = { echo: `${command}0044009301000`, status: '99', distances };
    return [reply, encodeReply(reply)];
  }),
);

const rplidarBeams = fc.tuple(fc.nat(359), numbers(60, 65_535)).map(([first, distances]) =>
  distances.map((distance, index) => {
    const degrees = (first + index * 1.125) % 360;
    const beam = { type: 'beam', degrees, range: distance / 4000, quality: 15, startsTurn: degrees < 1.125 };
    return [beam, encodeRplidarMessage(beam)];
  }),
);

const shades = [0, 80, 160, 255].map((shade) => {
  const data = Buffer.from(Array.from({ length: 16 * 16 * 4 }, (_, index) => (shade + index * shade) & 0xff));
  return jpeg.encode({ width: 16, height: 16, data }).data;
});
const pictures = several(fc.constantFrom(...shades).map((bytes) => [bytes, bytes]));

const plain = (messages) => messages.map((message) => (message.length ? Buffer.from(message).join() : message));
const framesOf = (pairs) => pairs.map(([, frame]) => Buffer.from(frame));
const messagesOf = (pairs) => plain(pairs.map(([message]) => message));
const decodeAll = (decoder, pieces) => {
  const decode = decoder();
  return plain(pieces.flatMap((piece) => decode(piece)));
};

// An RPLIDAR's record is believed only when two more follow it, or seven after damage.
describe.each([
  ['NMEA', nmeaDecoder, sentences, { held: 0, toFindStep: 0 }],
  ['LD19', ld19Decoder, ld19Frames, { held: 0, toFindStep: 0 }],
  ['SCIP', scipDecoder, scipReplies, { held: 0, toFindStep: 0 }],
  ['RPLIDAR', rplidarDecoder, rplidarBeams, { held: 2, toFindStep: 8 }],
  ['JPEG', jpegDecoder, pictures, { held: 0, toFindStep: 0 }],
])('the %s decoder', (_name, decoder, streams, { held, toFindStep }) => {
  test('gives back what was encoded, however the stream is cut', () => {
    fc.assert(
      fc.property(streams, pieceSizes, (pairs, sizes) => {
        const decoded = decodeAll(decoder, cut(Buffer.concat(framesOf(pairs)), sizes));
        expect(decoded).toEqual(messagesOf(pairs).slice(0, pairs.length - held));
      }),
    );
  });

  test('gives the same messages from a damaged stream, however that is cut', () => {
    fc.assert(
      fc.property(streams, damages, pieceSizes, (pairs, harm, sizes) => {
        const { bytes } = damage(framesOf(pairs), harm);
        expect(decodeAll(decoder, cut(bytes, sizes))).toEqual(decodeAll(decoder, [bytes]));
      }),
    );
  });

  test('keeps every frame before and after any damage', () => {
    fc.assert(
      fc.property(streams, damages, (pairs, harm) => {
        const { bytes, before, after } = damage(framesOf(pairs), harm);
        const [sent, decoded] = [messagesOf(pairs), decodeAll(decoder, [bytes])];
        const head = before < toFindStep ? [] : sent.slice(0, before - held);
        const tail = after < toFindStep ? [] : sent.slice(sent.length - after, sent.length - held);
        expect(decoded.slice(0, head.length)).toEqual(head);
        expect(decoded.slice(decoded.length - tail.length)).toEqual(tail);
      }),
      { numRuns: 300 },
    );
  });

  test('finds nothing in noise, and the frames that follow it', () => {
    const [pairs] = fc.sample(streams, 1);
    const noise = fc.sample(fc.noBias(fc.uint8Array({ minLength: 4096, maxLength: 4096 })), 10);
    expect(decodeAll(decoder, noise)).toEqual([]);
    const sent = messagesOf(pairs).slice(0, pairs.length - held);
    expect(decodeAll(decoder, [...noise, ...framesOf(pairs)]).slice(-sent.length)).toEqual(sent);
  });
});

test.each([
  ['NMEA', nmeaDecoder, sentences],
  ['LD19', ld19Decoder, ld19Frames],
])('one flipped bit never changes what the %s decoder reports', (_name, decoder, streams) => {
  fc.assert(
    fc.property(streams, fc.nat(), fc.nat(7), (pairs, where, bit) => {
      const bytes = Buffer.concat(framesOf(pairs));
      bytes[where % bytes.length] ^= 1 << bit;
      for (const message of decodeAll(decoder, [bytes])) expect(messagesOf(pairs)).toContainEqual(message);
    }),
  );
});

test('one flipped bit never changes the distances that the SCIP decoder reports', () => {
  fc.assert(
    fc.property(scipReplies, fc.nat(), fc.nat(7), (pairs, where, bit) => {
      const bytes = Buffer.concat(framesOf(pairs));
      bytes[where % bytes.length] ^= 1 << bit;
      const sent = pairs.map(([{ distances }]) => distances.millimetres);
      for (const { distances } of scipDecoder()(bytes)) expect(sent).toContainEqual(distances.millimetres);
    }),
  );
});

test('lines are the same however they are cut, and an overlong one is dropped whole', () => {
  fc.assert(
    fc.property(
      fc.array(fc.string({ maxLength: 12 })),
      fc.constantFrom('\n', '\r\n'),
      pieceSizes,
      (lines, end, sizes) => {
        const decode = lineDecoder(6);
        const pieces = cut(Buffer.from(lines.map((line) => line + end).join('')), sizes);
        expect(pieces.flatMap((piece) => decode(piece))).toEqual(lines.filter((line) => line.length <= 6));
      },
    ),
  );
});

test("the LD19 manual's example frame decodes", () => {
  const hex = '542C6808AB7EE000E4DC00E2D900E5D500E3D300E4D000E9CD00E4CA00E2C700E9C500E5C200E5C000E5BE823A1A50';
  const [frame] = ld19Decoder()(Buffer.from(hex, 'hex'));
  expect(frame).toMatchObject({ degreesPerSecond: 2152, start: 32_427, end: 33_470 });
  expect(frame.millimetres.slice(0, 2)).toEqual([224, 220]);
});

test('a recorded RPLIDAR record decodes', () => {
  const [beam] = rplidarDecoder()(Buffer.from('3EBDB21433'.repeat(8), 'hex'));
  expect(beam).toMatchObject({ quality: 15, degrees: expect.closeTo(357.47, 2), range: 3.269, startsTurn: false });
});

test("SCIP's sums and numbers are those of its specification", () => {
  const text = encodeReply({ echo: 'GD0000000001', status: '00', distances: { millimetres: [5432] } });
  expect(text).toBe('GD0000000001\n00P\n00000\n1DhM\n\n');
});

import fc from 'fast-check';
import { STREAMED } from '../../drivers/create2/index.ts';
import { create2BootWatch, create2FrameDecoder, encodeCreate2Command } from '../../protocols/create2.ts';
import { create2CommandDecoder, encodeCreate2Frame } from '../support/device-side/create2.ts';
import { expectAnyChunking, expectRecovery } from '../support/stream-properties.ts';

const WIDE = ['charge', 'capacity', 'leftCount', 'rightCount'];
// The header's own value is likely in the data, to tempt the decoder.
const value = (packet) => fc.oneof(fc.nat(WIDE.includes(packet) ? 65_535 : 255), fc.constant(19));
const frames = {
  decoder: () => create2FrameDecoder(STREAMED),
  encode: (sensors) => encodeCreate2Frame(STREAMED, sensors),
  message: fc.record(Object.fromEntries(STREAMED.map((packet) => [packet, value(packet)]))),
};
const speed = fc.integer({ min: -500, max: 500 });
const command = fc.oneof(
  fc.record({ type: fc.constantFrom('reset', 'start', 'safe', 'full', 'seekDock', 'stop', 'pause', 'resume') }),
  fc.record({ type: fc.constant('drive'), left: speed, right: speed }),
  fc.record({ type: fc.constant('stream'), packets: fc.array(fc.nat(255)) }),
);

describe("the Create 2's protocol", () => {
  it("gives the bytes of the specification's example", () => {
    const packets = ['cliffFrontLeftSignal', 'virtualWall'];
    const [bytes, sensors] = [
      Uint8Array.of(19, 5, 29, 2, 25, 13, 0, 163),
      { cliffFrontLeftSignal: 537, virtualWall: 0 },
    ];
    expect([...encodeCreate2Command({ type: 'stream', packets: [29, 13] })]).toEqual([148, 2, 29, 13]);
    expect(encodeCreate2Frame(packets, sensors)).toEqual(bytes);
    expect(create2FrameDecoder(packets)(bytes)).toEqual([sensors]);
    expect(create2FrameDecoder(packets)(bytes.with(7, 182))).toEqual([]);
  });

  it('drives the right wheel first, high byte first', () => {
    expect([...encodeCreate2Command({ type: 'drive', left: -200, right: 500 })]).toEqual([145, 1, 244, 255, 56]);
  });

  it.each([501, -501, 1.5, Number.NaN])('refuses the speed %d', (left) => {
    expect(() => encodeCreate2Command({ type: 'drive', left, right: 0 })).toThrow('whole speeds up to 500 mm/s');
  });

  it('gives the same frames for any chunking', () => expectAnyChunking(frames));
  it('loses only the damaged frames', () => expectRecovery(frames));
  it('gives the same commands for any chunking', () =>
    expectAnyChunking({ decoder: create2CommandDecoder, encode: encodeCreate2Command, message: command }));

  it('never takes a frame with one wrong byte', () => {
    fc.assert(
      fc.property(frames.message, fc.nat(), fc.integer({ min: 1, max: 255 }), (sensors, at, bits) => {
        const bytes = frames.encode(sensors);
        bytes[at % bytes.length] ^= bits;
        expect(frames.decoder()(bytes)).toEqual([]);
      }),
    );
  });
});

describe('the watch for a boot', () => {
  it('sees the banner once, right behind a frame and wherever it is cut', () => {
    const bytes = Buffer.concat([Buffer.of(19, 2, 13, 0, 222), Buffer.from('bl-start\r\nSTR730\r\n')]);
    for (let cut = 0; cut <= bytes.length; cut++) {
      const seen = [bytes.subarray(0, cut), bytes.subarray(cut)].filter(create2BootWatch());
      expect(seen).toHaveLength(1);
    }
  });
});

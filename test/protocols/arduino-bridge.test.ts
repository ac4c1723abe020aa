import fc from 'fast-check';
import { bridgeReplyDecoder, encodeBridgeRequest } from '../../protocols/arduino-bridge.ts';
import { bridgeRequestDecoder, encodeBridgeReply } from '../support/device-side/arduino-bridge.ts';
import { expectAnyChunking, expectRecovery } from '../support/stream-properties.ts';

const replies = {
  decoder: bridgeReplyDecoder,
  encode: encodeBridgeReply,
  message: fc.oneof(
    fc.record({ type: fc.constantFrom('ok', 'invalid') }),
    fc.record({ type: fc.constant('number'), value: fc.nat(1023) }),
    fc.record({ type: fc.constant('counts'), left: fc.integer(), right: fc.integer() }),
  ),
};
const requests = {
  decoder: bridgeRequestDecoder,
  encode: encodeBridgeRequest,
  message: fc.record({
    type: fc.constantFrom('baudRate', 'encoders', 'speeds', 'analogRead', 'pinMode', 'pwmWrite', 'servoWrite'),
    values: fc.array(fc.integer({ min: -32_767, max: 32_767 }), { maxLength: 2 }),
  }),
};

describe("the Arduino bridge's protocol", () => {
  it.each([
    ['baudRate', [], 'b\r'],
    ['encoders', [], 'e\r'],
    ['speeds', [12, -0], 'm 12 0\r'],
    ['gains', [20, 12, 0, 50], 'u 20:12:0:50\r'],
    ['analogRead', [3], 'a 3\r'],
    ['digitalRead', [4], 'd 4\r'],
    ['pinMode', [4, 1], 'c 4 1\r'],
    ['digitalWrite', [4, 1], 'w 4 1\r'],
    ['pwmWrite', [9, 255], 'x 9 255\r'],
    ['servoWrite', [0, 90], 's 0 90\r'],
  ])('writes %s as the firmware reads it', (type, values, text) => {
    expect(Buffer.from(encodeBridgeRequest({ type, values })).toString()).toBe(text);
  });

  it.each([
    ['speeds', [32_768, 0]],
    ['speeds', [0.5, 0]],
    ['gains', [1000, 1000, 1000, 1000]],
  ])('refuses %s %j, which the firmware would misread', (type, values) => {
    expect(() => encodeBridgeRequest({ type, values })).toThrow('cannot take');
  });

  it('ends a request with CR alone', () => {
    expect(bridgeRequestDecoder()(Buffer.from('e\n'))).toEqual([]);
  });

  it('drops what is not exactly a reply, however long', () => {
    const text = `12 x4\r\n1 2 3\r\n7\n\r\n${'9'.repeat(100_000)} 1\r\n-5 6\r\n`;
    expect(bridgeReplyDecoder()(Buffer.from(text))).toEqual([{ type: 'counts', left: -5, right: 6 }]);
  });

  for (const [name, stream] of Object.entries({ replies, requests })) {
    it(`gives the same ${name} for any chunking`, () => expectAnyChunking(stream));
    it(`loses only the ${name} on damaged lines`, () => expectRecovery({ ...stream, isLines: true }));
  }
});

import fc from 'fast-check';
import { encodePacket, packetDecoder, ping, registersIn, syncRead, syncWrite } from '../../protocols/dynamixel.ts';
import { cut, damage, damages, pieceSizes } from '../support/damage.ts';

const hex = (text) => Buffer.from(text.replaceAll(' ', ''), 'hex');

test("the requests are those of the e-Manual's examples", () => {
  expect(ping()).toEqual(hex('FF FF FD 00 FE 03 00 01 31 42'));
  expect(syncRead(['position'], [1, 2])).toEqual(hex('FF FF FD 00 FE 09 00 82 84 00 04 00 01 02 CE FA'));
  const goals = Object.entries({ 1: 150, 2: 170 }).map(([id, goal]) => [Number(id), goal]);
  expect(syncWrite(['goal'], goals)).toEqual(
    hex('FF FF FD 00 FE 11 00 83 74 00 04 00 01 96 00 00 00 02 AA 00 00 00 82 87'),
  );
});

test("the e-Manual's answers give its positions", () => {
  const answers = hex('FF FF FD 00 01 08 00 55 00 A6 00 00 00 8C C0 FF FF FD 00 02 08 00 55 00 1F 08 00 00 BA BE');
  const read = ({ id, parameters }) => [id, registersIn(['position'], parameters.subarray(1)).position];
  expect(packetDecoder()(answers).flatMap(read)).toEqual([1, 166, 2, 2079]);
});

test('a header within a packet is stuffed, and counts in its length', () => {
  const bytes = encodePacket({ id: 1, instruction: 3, parameters: hex('FF FF FD 00') });
  expect(bytes.subarray(5, -2)).toEqual(hex('08 00 03 FF FF FD FD 00'));
});

test('damage costs only the packets that it touches, however the stream is cut', () => {
  const parameters = fc.array(fc.constantFrom(0xff, 0xfd, 0, 7), { maxLength: 12 }).map((bytes) => Buffer.from(bytes));
  const packets = fc.array(fc.record({ id: fc.nat(252), instruction: fc.constant(0x55), parameters }), {
    minLength: 1,
  });
  const property = fc.property(packets, damages, pieceSizes, (sent, harm, sizes) => {
    const { bytes, before, after } = damage(sent.map(encodePacket), harm);
    const got = cut(bytes, sizes).flatMap(packetDecoder());
    expect(got.slice(0, before)).toEqual(sent.slice(0, before));
    expect(got.slice(got.length - after)).toEqual(sent.slice(sent.length - after));
    expect(sent).toEqual(expect.arrayContaining(got));
  });
  fc.assert(property, { seed: 1 });
});

import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { AT_REST, boardDecoder, encodeBoardFrame } from '../../protocols/marsupial-board.ts';
import { createLadderReader, ladderFault, ladderLevel } from '../../protocols/switch-ladder.ts';
import { expectAnyChunking, expectRecovery } from '../support/stream-properties.ts';

const all = (names, arbitrary) => Object.fromEntries(names.split(' ').map((name) => [name, arbitrary]));
const byte = fc.oneof(fc.nat(255), fc.constantFrom(0xc0, 0xdb, 0xdc, 0xdd));
const header = all('address sequence', byte);
const command = fc.record({
  ...all('acknowledge moveLift moveArm suction', fc.boolean()),
  ...all('waist toolHeight reach toolPitch', fc.integer({ min: -32_768, max: 32_767 })),
  ...all('linear angular liftDepth', fc.integer()),
  ...all('liftRate servoPulse', fc.nat(65_535)),
});
const state = fc.record({
  ...all('restarted timedOut stalled contact liftHomed liftMoving liftFault', fc.boolean()),
  ...all('leftSpeed rightSpeed leftCount rightCount liftDepth', fc.integer()),
  ...all('ladder battery', fc.nat(1023)),
});
const frames = {
  decoder: boardDecoder,
  encode: encodeBoardFrame,
  message: fc.oneof(
    fc.record({ ...header, type: fc.constantFrom('command', 'query'), command }),
    fc.record({ ...header, type: fc.constant('state'), state }),
    fc.record({
      ...header,
      type: fc.constant('team'),
      task: byte,
      status: byte,
      data: fc.array(byte, { maxLength: 32, size: 'max' }),
    }),
  ),
};

describe("the Marsupial board's protocol", () => {
  it('gives the example in its documentation', () => {
    const page = readFileSync(new URL('../../docs/guide/marsupial-board.md', import.meta.url), 'utf8');
    const bytes = Buffer.from(/^C0 [\s\dA-F]+ C0$/m.exec(page)[0].replace(/\s/g, ''), 'hex');
    const frame = {
      type: 'query',
      address: 1,
      sequence: 0xc0,
      command: { ...AT_REST, linear: 1_000_000, servoPulse: 1500 },
    };
    expect(Buffer.from(encodeBoardFrame(frame))).toEqual(bytes);
  });

  it('gives the same frames for any chunking', () => expectAnyChunking(frames));
  it('loses only the damaged frames, and invents none', () => expectRecovery({ ...frames, isChecked: true }));

  it.each([
    [{ command: { ...AT_REST, linear: 2 ** 31 } }, 'linear cannot be 2147483648'],
    [{ command: { ...AT_REST, angular: Number.NaN } }, 'angular cannot be NaN'],
    [{ address: 256 }, '256 does not fit'],
    [{ type: 'team', task: 0, status: 0, data: Array(33).fill(0) }, 'at most 32 bytes'],
  ])('refuses a value that its field cannot hold (%#)', (fields, message) => {
    const frame = { type: 'command', address: 1, sequence: 0, command: AT_REST, ...fields };
    expect(() => encodeBoardFrame(frame)).toThrow(message);
  });
});

describe('a switch ladder', () => {
  const ladder = { pullUp: 15_000, resistors: { a: 8200, b: 3900, c: 2000, d: 1000 } };

  it('tells every set of switches apart with the ADC 3 steps off either way', () => {
    expect(ladderFault(ladder)).toBeUndefined();
    const read = createLadderReader(ladder);
    fc.assert(
      fc.property(fc.record(all('a b c d', fc.boolean())), fc.integer({ min: -3, max: 3 }), (closed, error) => {
        expect(read(ladderLevel(ladder, closed) + error)).toEqual(closed);
      }),
    );
  });

  it('reads the divider of the open resistors and the pull-up', () => {
    expect(ladderLevel(ladder, { a: true, c: true })).toBe(252);
  });

  it('takes the supply voltage for a broken chain', () => {
    expect(createLadderReader(ladder)(1020)).toBeUndefined();
  });

  it.each([
    [{ pullUp: 10_000, resistors: { a: 4700, b: 4700 } }, 'With a closed and with b closed, the pin reads 327 and 327'],
    [{ pullUp: 10, resistors: { a: 10_000 } }, 'broken chain'],
    [{ pullUp: 10_000, resistors: all('a b c d e f g', 1) }, 'at most 6'],
  ])('is refused when the ADC cannot resolve it (%#)', (bad, message) => {
    expect(ladderFault(bad)).toMatch(message);
  });
});

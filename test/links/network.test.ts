import fc from 'fast-check';
import { exchange } from '../../core/contracts/talk.ts';
import { parseBrokerUrl } from '../../links/network/broker-address.ts';
import { contractOf, mismatches } from '../../links/network/contract.ts';
import { Freshness } from '../../links/network/freshness.ts';
import { readPacket } from '../../links/network/packets.ts';
import { teamOf, topicsOf } from '../../links/network/topics.ts';
import { encodeTeamFrame, teamFrameDecoder } from '../../protocols/team-frames.ts';

describe('staleness', () => {
  test.each([0, -1e6, 1e9])('is told alike when the clocks differ by %d s', (offset) => {
    const freshness = new Freshness(2);
    const delays = [0.5, 0.01, 1.9, 2.1, 30, 0.02];
    const verdicts = delays.map((delay, second) =>
      freshness.isFresh('a', 'x', offset + 100 + second - delay, 100 + second),
    );
    expect(verdicts).toEqual([true, true, true, false, false, true]);
  });

  test('does not come of a clock that runs slow by 100 parts in a million for a week', () => {
    const freshness = new Freshness(2);
    const times = Array.from({ length: 7 * 24 }, (_, hour) => hour * 3600);
    expect(times.filter((now) => !freshness.isFresh('a', 'x', now * (1 - 1e-4), now))).toEqual([]);
  });

  test('passes when the sender has slept, or has started again', () => {
    const freshness = new Freshness(2);
    freshness.isFresh('a', 'x', 0, 0);
    expect([1, 6, 12, 13].map((at) => freshness.isFresh('a', 'x', at, at + 600))).toEqual([false, false, true, true]);
    expect(freshness.isFresh('a', 'y', 0, 5000)).toBe(true);
  });
});

test('any name is one level of a topic, with no wildcard', () => {
  const holds = (team, robot) => {
    const topic = topicsOf(team).inbox(robot);
    expect(topic).toMatch(/^marsupial\/[^/+#$\0]+\/inbox\/[^/+#$\0]+$/);
    expect(teamOf(topic)).toBe(team.normalize('NFC'));
  };
  const name = fc.oneof(fc.string({ minLength: 1 }), fc.string({ minLength: 1, unit: 'binary' }));
  fc.assert(fc.property(name, name, holds), { seed: 6 });
});

describe('contracts', () => {
  const party = (name, ...exchanges) => ({
    name,
    ...contractOf(
      exchanges.map((parts) => exchange(...parts)),
      {},
    ),
  });
  const scout = party('scout', ['request', 'bay', 'mother'], ['meet', 'gate', 'mother'], ['await', 'marker-lost']);
  const mother = party('mother', ['await', 'bay'], ['reply', 'bay'], ['meet', 'gate', 'scout']);

  test('match when the files differ in anything else, even if one leaves the peer blank', () => {
    const busier = { ...mother, exchanges: [...mother.exchanges, exchange('send', 'status', 'desk')] };
    expect([mismatches(scout, busier, mother), mismatches(scout, mother, party('mother'))]).toEqual([[], []]);
  });

  test('name a request that gets no reply, and a meeting point that one never comes to', () => {
    expect(mismatches(scout, party('mother', ['await', 'bay']), mother)).toEqual([
      'scout requests "bay" of mother, which never replies to it',
      'scout waits at "gate" for mother, which never comes there',
    ]);
  });
});

test.each([
  ['[]', 'Expected keys with values'],
  ['{"v":1,"from":"a","to":"b"}', 'event: Expected text'],
  ['{"v":1,"from":"a","to":"b","event":"e","data":1e999}', 'too large'],
  ['{"v":1,"from":"a","to":"b","event":"e","envelope":{"life":"x","number":-1}}', 'envelope.number'],
  [`${'['.repeat(5000)}${']'.repeat(5000)}`, 'nests more than 1000 deep'],
])('a malformed packet is refused with its cause (%#)', (text, cause) => {
  expect(readPacket('message', Buffer.from(text))).toContain(cause);
});

test('anything on the stop topic stops', () => {
  expect(readPacket('stop', Buffer.from('STOP!')).body.reason).toBe('STOP!');
});

test("a broker's URL is shown without its password, and a bad one is not shown at all", () => {
  expect(parseBrokerUrl('mqtts://me:s%2Fecret@[::1]')).toMatchObject({
    ...{ shown: 'mqtts://[::1]:8883', host: '::1', username: 'me', password: 's/ecret' },
  });
  for (const url of ['mqtt://me:12/secret@host', 'http://me:secret@host', 'me:secret@host', 'mqtt://me:secret#@host'])
    expect(() => parseBrokerUrl(url)).toThrow(/^(?!.*secret)The broker is not a URL/);
});

test('a flipped bit on a radio costs its own frame and no other, wherever the bytes are cut', () => {
  const frames = ['{"n":1}', '{"n":2}', '{"n":3}'].map((text) => ({
    isUp: true,
    type: 'message',
    json: Buffer.from(text),
  }));
  const [first, second, third] = frames.map(encodeTeamFrame);
  for (let bit = 8; bit < (second.length - 1) * 8; bit++) {
    const damaged = second.map((byte, index) => (index === bit >> 3 ? byte ^ (1 << (bit % 8)) : byte));
    const decode = teamFrameDecoder(1000);
    const heard = [...first, ...damaged, ...third].flatMap((byte) => decode(Uint8Array.of(byte)));
    expect(heard.map(({ json }) => String(json))).toEqual(['{"n":1}', '{"n":3}']);
  }
});

import { join } from 'node:path';
import { verifyTeam } from '../../../verify/model/verify-team.ts';
import { checkout, folderWith } from '../../support/project.ts';
import { ofMission, verified } from './support.ts';

const fixture = (name) => join(checkout, 'test/fixtures/verify', `${name}.yaml`);
const pair = (a, b, rest = '') => `robots:\n  a: { do: ${a} }\n  b: { do: ${b} }\n${rest}`;
const RELIABLE = { link: 'reliable' };

test.each([
  ['second-tick', ['invariant']],
  ['two-payloads', ['stuck']],
  ['endless-wait', ['stuck']],
  ['instant-race', ['stuck']],
  ['log-then-send', []],
  ['two-sends', [], RELIABLE],
  ['door-lock', []],
])('%s has the findings %j', async (name, kinds, options = {}) => {
  expect(await verified(fixture(name), options)).toMatchObject({ complete: true, kinds });
});

test('a slip in the name of an event is refused', async () => {
  await expect(verifyTeam(fixture('typo'))).rejects.toThrow(/Did you mean "ready"\?/);
});

test('a finding says the likely fix', async () => {
  expect((await verifyTeam(fixture('two-sends'))).findings[0].fix).toMatch(/Send "tick" with "confirmed: true"/);
});

describe('copies', () => {
  test('each of many is counted, also where a loop answers them', async () => {
    const echo = '{ do: [receive: ping, { send: pong, to: a }], repeat: 5 }';
    const caller = (times) => `[{ send: ping, to: b, repeat: 5 }, { receive: pong, repeat: ${times} }]`;
    expect((await ofMission(pair(caller(5), echo), {}, RELIABLE)).ok).toBe(true);
    expect((await ofMission(pair(caller(6), echo), {}, RELIABLE)).kinds).toEqual(['stuck']);
  });

  test('a loop that resends is ok, with its bound listed', async () => {
    const calling = '{ race: [receive: heard, { do: [{ send: hello, to: b }, wait: 1 s], repeat: forever }] }';
    const answering = '[wait: 5 s, receive: hello, { send: heard, to: a, confirmed: true }]';
    const { ok, assumptions } = await ofMission(pair(calling, answering), {}, { copies: 3 });
    expect([ok, assumptions]).toEqual([
      true,
      expect.arrayContaining([expect.stringMatching(/a repeats "hello" to b.* 3 copies/)]),
    ]);
  });

  test('a link that duplicates is searched on request, and otherwise listed as ruled out', async () => {
    const team = pair(
      '{ send: go, to: b }',
      '{ fallback: [{ do: [receive: go, receive: go], timeout: 1 s, invert: true }, wait] }',
    );
    expect(await ofMission(team)).toMatchObject({
      ok: true,
      assumptions: ['the link does not duplicate plain messages'],
    });
    expect((await ofMission(team, {}, { link: 'duplicating' })).kinds).toEqual(['stuck']);
  });
});

describe("one robot's timers", () => {
  /** Whether the tree can succeed, and whether it can fail. */
  async function endingsOf(tree) {
    const claims = 'invariants: { success: not robot.won, failure: not robot.lost }';
    const text = `do: { fallback: [[${tree}, { wait: 1 s, name: won }], { wait: 1 s, name: lost }] }\n${claims}`;
    return (await ofMission(text)).findings.map(({ message }) => /"(\w+)"/.exec(message)[1]).sort();
  }

  test.each([
    ['{ wait: 1 s, timeout: 5 s }', ['success']],
    ['{ wait: 5 s, timeout: 5 s }', ['failure']],
    ['{ do: { wait: 1 s, repeat: 4 }, timeout: 5 s }', ['success']],
    ['{ do: [wait: 3 s, wait: 3 s], timeout: 5 s }', ['failure']],
    ['{ do: [receive: knock, wait: 1 s], timeout: 5 s }', ['failure', 'success']],
    ['{ race: [wait: 2 s, [wait: 2 s, fail]] }', ['success']],
    ['{ race: [[wait: 1 s, { fail: late, delay: 1 s }], wait: 2 s] }', ['failure', 'success']],
    ['{ do: { wait: 0.1 s, repeat: forever }, timeout: 1 h }', ['failure']],
    ['[{ receive: knock, into: span }, { wait: $span, timeout: 5 s }]', ['failure', 'success']],
  ])('%s can end in %j', async (tree, endings) => {
    expect(await endingsOf(tree)).toEqual(endings);
  });
});

describe('data in trees', () => {
  test('stored data from outside may pass a test or not, but keeps to its answer', async () => {
    const got = '{ receive: order, into: order }';
    expect(await ofMission(`do: [${got}, wait-until: order.size < 1]`)).toMatchObject({
      complete: true,
      kinds: ['stuck'],
    });
    expect((await ofMission(`do: [${got}, { if: order.size < 1, then: { wait-until: order.size < 1 } }]`)).ok).toBe(
      true,
    );
    expect((await ofMission(`do: [${got}, set: { size: $order.size, n: 2 }, wait-until: n == 2]`)).ok).toBe(true);
  });

  test('the time may pass a test at any moment, and a message may grow too old', async () => {
    expect((await ofMission('do: { wait-until: time > 5 s }')).ok).toBe(true);
    const late = pair('{ send: go, to: b, confirmed: true }', '[wait: 5 s, { receive: go, maxAge: 1 s }]');
    expect(await ofMission(late)).toMatchObject({ complete: true, kinds: ['stuck'] });
  });

  test('a counter with no limit is abstracted, unless a claim reads it', async () => {
    const counting = (test) =>
      `do: [set: { n: 0 }, { race: [{ do: [receive: lap, set: { n: $(n + 1) }], repeat: forever }, receive: end] }, wait-until: ${test}]`;
    expect(await ofMission(counting('n >= 0'))).toMatchObject({
      ok: true,
      assumptions: expect.arrayContaining([expect.stringMatching(/"n" is followed through 128/)]),
    });
    expect((await ofMission(counting('n < 20'))).kinds).toEqual(['stuck']);
    const { causes } = await ofMission(`${counting('n >= 0')}\ninvariants: { counts: robot.n >= 0 }`);
    expect(causes).toEqual([expect.stringMatching(/a claim reads "n"/)]);
  });
});

describe('a tree file on its own', () => {
  const ofFile = (name, text) => verified(join(folderWith({ [name]: text }), name));
  const xml = (body) => `<root BTCPP_format="4"><BehaviorTree ID="Main">${body}</BehaviorTree></root>`;

  test('has leaves that nobody defines, which can end in any way', async () => {
    const fetch = '<Sequence><Look found="{cup}"/><Grab _skipIf="cup == 0" what="{cup}"/></Sequence>';
    const tree = `<ReactiveSequence><IsCharged/><RetryUntilSuccessful num_attempts="3">${fetch}</RetryUntilSuccessful></ReactiveSequence>`;
    expect((await ofFile('tree.xml', xml(tree))).ok).toBe(true);
    const endless =
      '<RetryUntilSuccessful num_attempts="-1"><Inverter><Sleep msec="100"/></Inverter></RetryUntilSuccessful>';
    expect((await ofFile('tree.xml', xml(`<Fallback><Look/>${endless}</Fallback>`))).kinds).toEqual(['stuck']);
  });

  test('may be meant for any robot', async () => {
    expect((await ofFile('tree.yaml', 'sequence: [wait-until: battery.level > 20 %, drive: 1 m]')).ok).toBe(true);
  });
});

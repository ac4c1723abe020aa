import { mission, ticks } from './mission.ts';

const back = '{ drive: { pace: -1, time: 2 s } }';

test.each([
  ['succeeds', 'wait: 1 s', { status: 'success', at: 3 }],
  ['fails', '[wait: 1 s, fail: jammed]', { at: 3, reason: expect.stringMatching(/fail: jammed$/) }],
  ['throws', '[wait: 1 s, say: $unwritten]', { reason: expect.stringMatching(/nothing has been written/) }],
  ['times out', '{ wait: 9 s, timeout: 1 s }', { at: 3, reason: expect.stringMatching(/timed out/) }],
])('the clean-up runs once when its node %s', async (_, body, ending) => {
  expect(await mission(`{ do: ${body.replace(/^wait.*/, '[$&]')}, finally: ${back} }`)).toMatchObject({
    ...ending,
    paces: ['1: -1', '3: stop'],
  });
});

test('a failed clean-up turns success into failure, but does not hide an earlier reason', async () => {
  expect((await mission('{ do: succeed, finally: { fail: stuck } }')).reason).toMatch(/finally: stuck$/);
  expect((await mission('{ fail: jammed, finally: { fail: stuck } }')).reason).toMatch(/jammed$/);
});

test('after a halt come the wind-down, then the clean-up, then the successor', async () => {
  const text = `fallback: [{ do: { do: glide, finally: ${back} }, timeout: 1 s }, drive: { pace: 5, time: 1 s }]`;
  expect((await mission(text)).paces).toEqual(['0: 1', '1: 0.1', '2: -1', '4: 5', '5: stop']);
});

test('nested clean-ups run from the inside out', async () => {
  const text = `{ do: { do: drive, finally: ${back} }, finally: { drive: { pace: -2, time: 1 s } } }`;
  expect((await mission(text, { haltAt: 1 })).paces).toEqual(['0: 1', '1: -1', '3: -2', '4: stop']);
});

test('a halt in the middle of a clean-up neither cuts it short nor starts it again', async () => {
  const { paces } = await mission(`{ wait: 1 s, finally: ${back} }`, { haltAt: 2 });
  expect(paces).toEqual(['1: -1', '3: stop']);
});

test('a clean-up is cut off after its grace, which leaves the next one all of its own', async () => {
  const text = `{ do: { wait: 9 s, finally: drive, grace: 5 s }, finally: ${back}, grace: 3 s }`;
  expect(await mission(text, { haltAt: 1 })).toMatchObject({
    paces: ['1: 1', '6: -1', '8: stop'],
    warnings: ['its clean-up failed: it took more than 5 s'],
  });
});

test('a bad grace fails the node before its body moves anything', async () => {
  const text = `[set: { patience: soon }, { do: drive, finally: ${back}, grace: $patience }]`;
  expect(await mission(text)).toMatchObject({ reason: expect.stringMatching(/bad input "grace"/), paces: [] });
});

test('a node that never started has no clean-up', async () => {
  expect((await mission(`[wait: 5 s, { do: drive, finally: ${back} }]`, { haltAt: 1 })).paces).toEqual([]);
});

test('a clean-up can await a message after its tree has been halted', async () => {
  const before = ({ clock, link }) => clock.after(3, () => link.send({ from: 'operator', to: 'rover', event: 'ok' }));
  const { said } = await mission('{ do: drive, finally: [receive: ok, say: bye] }', { haltAt: 1, before });
  expect(said).toEqual(['3: bye']);
});

test('a resumed node does not repeat the clean-up that it was halted in', async () => {
  const text = `{ do: { wait: 1 s, finally: ${back}, name: job }, resumable: true }`;
  const run = await mission(`{ do: { do: ${text}, guard: battery.level > 0.5 }, retry: forever }`, {
    levels: { 2: 0, 2.5: 1 },
  });
  expect(run).toMatchObject({ status: 'success', paces: ['1: -1', '3: stop'] });
});

test('in a tree that is ticked by hand, later ticks carry a clean-up on', () => {
  const text = 'reactive-sequence: [ok, { do: a, finally: b }]';
  expect(ticks(text, { ok: 'SF', a: 'R', b: 'RS' }, 4)).toEqual(['ok a: R', 'ok -a b: F', 'b ok: F', 'ok: F']);
});

test('a tree that was saved in the middle of a clean-up runs it when restored', () => {
  const text = '{ do: a, finally: b }';
  const saves = [];
  ticks(text, { a: 'F', b: 'R' }, 2, { each: (tree) => saves.push(tree.save()) });
  const lines = ticks(text, { a: 'S', b: 'RS' }, 2, { each: (tree, second) => second || tree.restore(saves[1]) });
  expect(lines).toEqual(['b: R', 'b: F']);
});

test("a clean-up that outlives its loop's turn still sees that turn's item, and what it writes is shared", async () => {
  const job = '{ wait: 9 s, finally: [wait: 1 s, say: $item, set: { last: $item }] }';
  const { said } = await mission(`
    - { for-each: [a, b], do: ${job}, timeout: 2 s, force: success }
    - { say: last $last, delay: 2 s }`);
  expect(said).toEqual(['3: a', '5: b', '6: last b']);
});

test("a clean-up that outlives its subtree's run still sees that run's keys", async () => {
  const { said } = await mission(`
    version: 1
    subtrees:
      job: { params: [stop], do: [set: { load: crate $stop }, wait: 9 s], finally: [wait: 1 s, say: $stop $load] }
    do: { for-each: [a, b], job: $item, timeout: 2 s, force: success }`);
  expect(said).toEqual(['3: a crate a', '5: b crate b']);
});

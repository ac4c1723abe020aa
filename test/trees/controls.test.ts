import { loadTree } from '../../trees/index.ts';
import { mission, ticks } from './mission.ts';

test.each([
  ['a sequence carries on with its running child', 'sequence', { a: 'S', b: 'RS' }, ['a b: R', 'b: S', 'a b: S']],
  ['a sequence starts over after a failure', 'sequence', { a: 'S', b: 'FS' }, ['a b: F', 'a b: S']],
  ['a sequence passes over a skipped child', 'sequence', { a: 'K', b: 'SK' }, ['a b: S', 'a b: K']],
  ['a fallback carries on with its running child', 'fallback', { a: 'FS', b: 'RF' }, ['a b: R', 'b: F', 'a: S']],
  ['a reactive sequence halts on a failed test', 'reactive-sequence', { a: 'SF', b: 'R' }, ['a b: R', 'a -b: F']],
  ['a reactive sequence halts a later child', 'reactive-sequence', { a: 'SR', b: 'R' }, ['a b: R', 'a -b: R']],
  ['a reactive fallback pre-empts', 'reactive-fallback', { a: 'FRS', b: 'R' }, ['a b: R', 'a -b: R', 'a: S']],
  ['a memory sequence retries where it failed', 'memory-sequence', { a: 'S', b: 'FS' }, ['a b: F', 'b: S', 'a b: S']],
  ['a memory fallback stays with what worked', 'memory-fallback', { a: 'F', b: 'SF' }, ['a b: S', 'b: F', 'a b: F']],
  ['a parallel does not tick a finished child', 'parallel', { a: 'S', b: 'RS' }, ['a b: R', 'b: S']],
  ['a parallel halts the rest when one fails', 'parallel', { a: 'R', b: 'RF' }, ['a b: R', 'a b -a: F']],
  ['a parallel does not wait for a skipped child', 'parallel', { a: 'K', b: 'RSK' }, ['a b: R', 'b: S', 'a b: K']],
  ['a race ends with its first success', 'race', { a: 'R', b: 'RS' }, ['a b: R', 'a b -a: S']],
  ['a race ends with its first failure', 'race', { a: 'RF', b: 'R' }, ['a b: R', 'a -b: F']],
])('%s', (_, type, scripts, lines) => {
  expect(ticks(`${type}: [a, b]`, scripts, lines.length)).toEqual(lines);
});

test('a memory sequence keeps its place through a halt, and a plain one does not', () => {
  const run = (type) => ticks(`reactive-sequence: [ok, ${type}: [a, b]]`, { ok: 'SFS', a: 'S', b: 'R' }, 3);
  expect(run('memory-sequence')).toEqual(['ok a b: R', 'ok -b: F', 'ok b: R']);
  expect(run('sequence').at(-1)).toBe('ok a b: R');
});

test('a parallel needs only as many successes as it is told, and fails once they cannot come', () => {
  const text = '{ parallel: [a, b, c], with: { successes: 2 } }';
  expect(ticks(text, { a: 'S', b: 'R', c: 'RS' }, 2)).toEqual(['a b c: R', 'b c -b: S']);
  expect(ticks(text, { a: 'F', b: 'R', c: 'RF' }, 2)).toEqual(['a b c: R', 'b c -b: F']);
  expect(() => ticks(text.replace('2', '4'), { a: 'S', b: 'S', c: 'S' }, 1)).toThrow(/4 successes .* 3 children/);
});

const writing = (key, values) => ({ each: (tree, second) => tree.blackboard.set(key, values[second]) });

test('an if tests once, and stays with its branch', () => {
  const lines = ticks('{ if: go, then: a, else: b }', { a: 'RS', b: 'F' }, 3, writing('go', [true, false, false]));
  expect(lines).toEqual(['a: R', 'a: S', 'b: F']);
});

test('an if without an else succeeds when its test is false', () => {
  expect(ticks('{ if: go, then: a }', { a: 'F' }, 1, writing('go', [false]))).toEqual([': S']);
});

test('a switch follows its value, and halts the old case before the new one is ticked', () => {
  const text = '{ switch: mode, cases: { slow: a, 2: b, true: c }, default: d }';
  const lines = ticks(text, { a: 'R', b: 'R', c: 'S', d: 'F' }, 4, writing('mode', ['slow', 2, true, 'other']));
  expect(lines).toEqual(['a: R', '-a b: R', '-b c: S', 'd: F']);
});

test('a switch with no match and no default says what the value was', () => {
  const tree = loadTree('{ switch: mode, cases: { slow: succeed } }', { blackboard: { mode: 'fast' } });
  expect([tree.tick(), tree.failure.reason]).toEqual(['failure', 'there is no case for "fast"']);
});

test('a failure is blamed on the last alternative, and namesakes are numbered', async () => {
  const { reason } = await mission('fallback: [fail: first, fail: second]');
  expect(reason).toBe('rover: tree/fallback/fail#2: second');
});

test('a pre-empting branch takes the wheels without a stop, but only after a wind-down', async () => {
  const text = (skill) =>
    `reactive-fallback: [{ drive: { pace: -1, time: 1 s }, guard: battery.level < 20 % }, ${skill}]`;
  const levels = { 3: 0.1 };
  expect((await mission(text('drive'), { levels })).paces).toEqual(['0: 1', '3: -1', '4: stop']);
  expect((await mission(text('glide'), { levels })).paces).toEqual(['0: 1', '3: 0.1', '4: -1', '5: stop']);
});

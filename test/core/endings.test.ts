import { NEVER } from 'rxjs';
import { defineSkill } from '../../index.ts';
import { missionFrom } from '../support/checkpoints.ts';
import { finish } from '../support/missions.ts';

const skill = (declared) => defineSkill({ name: 'job', summary: '', run() {}, ...declared });
const run = async (declared, node: unknown = 'job') =>
  finish(await missionFrom({ use: [skill(declared)], timeout: 9, do: node }));
const jam = () => {
  throw new Error('it has jammed');
};

test.each([
  [{ ends: 'never' }, 'it declares "ends: never", but it has succeeded'],
  [{ ends: 'at-once', run: () => NEVER }, 'it declares "ends: at-once", but it has not ended as its run returned'],
  [{ canFail: false, run: jam }, 'it declares "canFail: false", but it has failed: it has jammed'],
])('a skill that declares %j and does otherwise fails the run, even under a fallback', async (declared, reason) => {
  expect(await run(declared, { fallback: ['job', 'succeed'] })).toMatchObject({
    status: 'failure',
    reason: expect.stringContaining(reason),
  });
});

test.each([
  ['any-time', 'success'],
  ['later', 'failure'],
])('a skill that ends %s, and returns at once, makes its race with a failure a %s', async (ends, status) => {
  expect(await run({ ends }, { race: ['job', 'fail'] })).toMatchObject({ status });
});

test.each([() => NEVER, () => undefined])('a timed skill ends on time, whatever its code does', async (code) => {
  expect(await run({ ends: 2, run: code })).toMatchObject({ status: 'success', seconds: 2 });
});

test('a skill that drives the base can be blocked, whatever it declares', () => {
  expect([[], ['base']].map((drives) => skill({ drives, canFail: false }).canFail)).toEqual([false, true]);
});

test('a declaration that cannot be kept is refused', () => {
  expect(() => skill({ ends: 'soon' })).toThrow('job: ends is at-once, later, any-time, never or a number of seconds');
  expect(() => skill({ ends: 'at-once', async run() {} })).toThrow('an async run cannot end at-once');
});

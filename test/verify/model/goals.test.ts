import { join } from 'node:path';
import { jestTestOf } from '../../../verify/model/jest-test.ts';
import { replayTrace } from '../../../verify/model/replay-trace.ts';
import { problemsOf } from '../../support/missions.ts';
import { folderWith } from '../../support/project.ts';
import { FINAL, machine, ofMission } from './support.ts';

const MISSION =
  'use: [m.json]\nworld: yard\nrobots: { a: { model: rover, do: { machine: m } } }\ngoals:\n  it can win: ';
const patient = (states) => ({
  'm.json': JSON.stringify({
    id: 'm',
    ...machine({ ...states, won: FINAL, quit: { ...FINAL, tags: 'failure' } }),
    after: { 9000: '.quit' },
  }),
});
const start = { on: { win: 'won', slip: 'ditch' } };
const ofGoal = (goal, ditch, options) => ofMission(MISSION + goal, patient({ start, ditch }), options);

test('a state whose only way out is to give up is not stuck, but breaks a goal', async () => {
  expect((await ofGoal('{}', {})).findings).toMatchObject([
    {
      kind: 'invariant',
      goal: 'it can win',
      message: '"it can win" does not hold: the goal is out of reach once a is in ditch.',
      trace: ['a: "slip" happens. It goes to ditch.'],
    },
  ]);
});

test('giving up, and a failure that nothing handles, do not themselves break a goal', async () => {
  expect((await ofGoal('{}', { invoke: { src: 'drive', input: { distance: 1 }, onDone: 'start' } })).kinds).toEqual([]);
});

test('a goal that has been reached is kept, whatever follows', async () => {
  expect((await ofGoal('{ reach: a.start }', {})).ok).toBe(true);
  expect((await ofGoal('{ reach: a.ditch }', {})).findings[0].trace).toEqual([expect.stringMatching(/"win" happens/)]);
});

test("a goal's assumption is reported, and hides nothing from an invariant", async () => {
  const goal = '{ assuming: { the road is dry: { never: a.slip } } }\ninvariants: { it stays up: not a.ditch }';
  const { findings, assumptions } = await ofGoal(goal, {});
  expect(findings.map(({ message }) => message)).toEqual(['"it stays up" does not hold when a is in ditch.']);
  expect(assumptions).toContain('for "it can win": the road is dry');
});

test('what a goal must do without can still happen, but is no way to it', async () => {
  const towed = { on: { tow: 'start' } };
  expect((await ofGoal('{}', towed)).ok).toBe(true);
  expect((await ofGoal('{ evenIf: { nobody comes: { never: a.tow } } }', towed)).kinds).toEqual(['invariant']);
  expect((await ofGoal('{ evenIf: { it is dry: { never: a.slip } } }', {})).kinds).toEqual(['invariant']);
});

test('a team that gives up at once misses its goal, and a search that is cut short blames none', async () => {
  expect((await ofMission('do: { fail: no }\ngoals: { it can win: {} }')).findings).toMatchObject([{ trace: [] }]);
  const cut = await ofGoal('{}', { on: { tow: 'start' } }, { maxStates: 1 });
  expect(cut).toMatchObject({ ok: false, complete: false, findings: [] });
});

test("a goal's written test names it, and its trace passes once there is a way on", async () => {
  const { findings } = await ofGoal('{}', {});
  expect(jestTestOf(findings, ['dock'], {}, 'a.test.js')).toContain('goal: "it can win", steps');
  const mended = patient({ start, ditch: { on: { tow: 'start' } } });
  const folder = folderWith({ 'mission.yaml': `version: 1\n${MISSION}{}`, ...mended });
  expect(await replayTrace(join(folder, 'mission.yaml'), findings[0])).toMatchObject({ fault: undefined, followed: 1 });
});

test('the names in a goal are checked', async () => {
  expect(String(await problemsOf('version: 1\ndo: { wait: 1 s }\ngoals: { g: { reach: nobody.home } }'))).toMatch(
    /no robot "nobody"/,
  );
});

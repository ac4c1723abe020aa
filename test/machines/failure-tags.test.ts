import { IN_THE_YARD, problemsOf, runText } from '../support/missions.ts';

const MISSION = 'version: 1\nuse: m.yaml\ndo: m\n';
const ending = (tags) => ({ 'm.yaml': `id: m\ninitial: end\nstates:\n  end: { type: final, tags: ${tags} }\n` });

test.each(['[Failure]', 'FAILURE', '[red, failed]', '" failure"', 'Error'])(
  'a final state tagged %s is a failure',
  async (tags) => {
    expect((await runText(MISSION, ending(tags))).reason).toMatch(/it ended in the state "end"/);
  },
);

test('another tag is a success, and a slip for "failure" is refused', async () => {
  expect((await runText(MISSION, ending('[future, feature]'))).status).toBe('success');
  expect(await problemsOf(MISSION, ending('[faliure]'))).toEqual([
    'm.yaml:4:30 error: The tag "faliure" would make this state a success. Did you mean "failure"?',
  ]);
});

test('a parallel machine fails if any of its regions ends in a failure', async () => {
  const region = (tags) => `{ initial: end, states: { end: { type: final, tags: ${tags} } } }`;
  const machine = `id: m\ntype: parallel\nstates: { left: ${region('[]')}, right: ${region('failure')} }\n`;
  expect((await runText(MISSION, { 'm.yaml': machine })).reason).toMatch(/it ended in the state "right.end"/);
});

test.each([
  ['tags', MISSION, ending('')],
  [
    'guard',
    MISSION,
    { 'm.yaml': 'id: m\ninitial: a\nstates: { a: { always: { target: b, guard: } }, b: { type: final } }' },
  ],
  ['for', `${IN_THE_YARD}do: { move: { forward: 0.1, for: } }`, {}],
])('a blank "%s" is refused', async (key, mission, files) => {
  expect(await problemsOf(mission, files)).toEqual([expect.stringContaining(`error: "${key}" is blank`)]);
});

test('check warns of a failure that only ends the state around it', async () => {
  const states =
    '{ a: { initial: bad, onDone: b, states: { bad: { type: final, tags: Failure } } }, b: { type: final } }';
  expect(await problemsOf(MISSION, { 'm.yaml': `id: m\ninitial: a\nstates: ${states}` })).toEqual([
    expect.stringMatching(/warning: This state ends only the state around it/),
  ]);
});

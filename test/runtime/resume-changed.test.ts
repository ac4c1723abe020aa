import { defineMachine, defineSkill } from '../../index.ts';
import { missionFrom, runSaving, withSaveAt } from '../support/checkpoints.ts';

const once = (text) => ({ log: text, 'at-most-once': true });

/** Runs one mission up to `seconds`, and resumes with the other. `notes` are those of the second run. */
async function change(first, second, seconds, { meanwhile, ...options } = {}) {
  const load = (it) => missionFrom(it.do || it.robots ? it : { do: it });
  const whole = await runSaving(await load(first), { meanwhile, lasting: seconds + 0.01 });
  const from = whole.saves.findLast((save) => save.seconds <= seconds && !save.isFinished).text;
  let changes: unknown;
  const note = (run) => (changes = run.checkpoint.changes);
  const result = await runSaving(await load(second), { from, meanwhile: note, ...options });
  return { ...result, changes, said: result.notes.map((it) => it.replace(/^\S+ /, '')) };
}

const [a, b, c, pause] = [{ log: 'a' }, { log: 'b' }, { log: 'c' }, { wait: 5 }];

test.each([
  ['a step is added at the end', [a, pause, b], [a, pause, b, c], ['b', 'c']],
  ['a done step is removed', [a, b, pause, c], [b, pause, c], ['c']],
  ['the steps are grouped', [a, b, pause, c], [a, { timeout: 9, do: [b, pause] }, c], ['c']],
  ['the steps are ungrouped', [a, [b, pause, c]], [a, b, pause, c], ['c']],
  ['the running step is renamed', [a, pause, b], [a, { ...pause, name: 'rest' }, b], ['b']],
  ['a branch is added beside', [a, pause, b], { parallel: [[a, pause, b], c] }, ['c', 'b']],
  ['branches swap places', { parallel: [a, [pause, b]] }, { parallel: [[pause, c], a] }, ['c']],
  ['a clean-up is edited', [{ do: [a, pause], finally: b }], [{ do: [a, pause], finally: c }], ['c']],
])('the running step keeps its time when %s', async (_, first, second, said) => {
  const result = await change(withSaveAt(2, first), withSaveAt(2, second), 2);
  expect(result).toMatchObject({ status: 'success', seconds: 5, said, changes: [] });
});

test('a retry that is added around an at-most-once step which is done does not run it again', async () => {
  const steps = [once('pill'), pause, { fail: 'blocked' }];
  const result = await change([...steps, b], [{ do: steps, retry: 3 }, b], 2);
  expect(result).toMatchObject({ said: [], reason: expect.stringContaining('An at-most-once step had begun') });
});

test.each([
  ['edited', [a, { wait: 1 }, b], ['b'], /wait starts afresh/],
  ['replaced', [a, c, b], ['c', 'b'], /wait was running, and is gone/],
  ['given a new step before it', [c, a, pause, b], ['b'], /log#1 is new among steps that are done/],
])('it says what it does when the running step is %s', async (_, second, said, note) => {
  const result = await change([a, pause, b], second, 2);
  expect(result).toMatchObject({ status: 'success', said, changes: [expect.stringMatching(note)] });
});

test('a new key that no step would write any more is refused', async () => {
  const second = [{ set: { word: 'late' } }, a, pause, { log: '$word' }];
  await expect(change([a, pause, b], second, 2)).rejects.toThrow(/"word" would not be written/);
});

test('a subtree that is renamed keeps its blackboard', async () => {
  const named = (name) => ({ subtrees: { [name]: [{ set: { word: 'kept' } }, pause, { log: '$word' }] }, do: name });
  expect((await change(named('first'), named('second'), 2)).said).toEqual(['kept']);
});

test('a loop keeps its count, and a changed param takes effect', async () => {
  const loop = (word) => ({ params: { word }, do: { repeat: 4, do: [{ wait: 1 }, { log: '$word' }] } });
  expect((await change(loop('old'), loop('new'), 2.5)).said).toEqual(['new', 'new']);
});

test('a clean-up that is under way goes on behind a new step, and is not cut short by an edit', async () => {
  const guarded = (last) => ({ timeout: 1, do: { do: pause, finally: [a, pause, last] } });
  const tree = (...steps) => ({ fallback: [...steps, { wait: 9 }] });
  expect((await change(tree(guarded(b)), tree('fail', guarded(b)), 3)).notes).toEqual(['6 b']);
  await expect(change(tree(guarded(b)), tree(guarded(c)), 3)).rejects.toThrow(/clean-up .* is under way/);
});

test.each([
  ['moved', [pause, b, once('dose')]],
  ['moved and unmarked', [pause, b, { log: 'dose' }]],
  ['moved and edited', [pause, b, once('double dose')]],
  ['put under a reactive node', { 'reactive-sequence': [once('dose'), pause, b] }],
])('an at-most-once step that is done and then %s does not run again', async (_, second) => {
  const outcome = await change([once('dose'), pause, b], second, 2).then(
    ({ said }) => said.join(),
    ({ message }) => message.replace(/.*(could run it again).*/, '$1'),
  );
  expect(['b', 'could run it again']).toContain(outcome);
});

test('an at-most-once step that was cut off fails, though it is renamed and edited', async () => {
  const step = (name, seconds) => [{ name, 'at-most-once': true, do: [a, { wait: seconds }] }];
  const { reason, said } = await change(step('dose', 5), step('pour', 6), 2);
  expect([reason, said]).toEqual([expect.stringMatching(/at-most-once and was cut off/), []]);
});

const dispense = defineSkill({ name: 'dispense', summary: '', atMostOnce: true, run: ({ log }) => log('dose') });
const serve = defineSkill({ name: 'serve', summary: '', run: ({ run }) => run(dispense) });

test('a skill that has run an at-most-once skill from its code counts as one, after a resume too', async () => {
  const load = (...steps) => missionFrom({ use: [dispense, serve], do: withSaveAt(3, steps) });
  const saveBy = ({ saves }, end) => saves.findLast(({ seconds }) => seconds <= end).text;
  const first = await load('serve', pause, b);
  const resumed = await runSaving(first, { from: saveBy(await runSaving(first), 2) });
  const from = saveBy(resumed, 4);
  await expect(runSaving(await load(pause, b, 'serve'), { from })).rejects.toThrow(/serve has begun/);
  expect((await runSaving(await load('serve', pause, c), { from })).notes).toEqual(['5 c']);
});

describe.each(['dispense', 'serve'])('a machine that invokes %s, and is edited as it runs', (src) => {
  const nurse = (rest) => {
    const states = {
      waiting: { after: { 2000: 'dosing' } },
      dosing: { invoke: { src, onDone: 'resting' } },
      resting: { after: { [rest]: 'done' } },
      done: { type: 'final' },
    };
    const machine = defineMachine({ config: { id: 'nurse', initial: 'waiting', states } });
    return { use: [dispense, serve, machine], do: 'nurse' };
  };

  test('starts afresh before its at-most-once step, and says so', async () => {
    const result = await change(nurse(5000), nurse(6000), 1);
    expect(result).toMatchObject({ status: 'success', said: ['dose'], changes: ['robot: nurse starts afresh'] });
  });

  test('is refused after it', () => expect(change(nurse(5000), nurse(6000), 3)).rejects.toThrow(/could run it again/));
});

const errands = (seconds, name = 'deliver') => ({
  scheduler: {
    actions: { [name]: [{ wait: seconds }, { log: '$task.name' }] },
    jobs: { types: { [name]: { needsGoal: false } } },
  },
});
const submit = (run) => {
  for (const id of ['1', '2', '3']) run.send('robot', 'submit-job', { id, type: 'deliver' });
};

test.each([
  ['a wait is longer', errands(2)],
  ['the scheduler is wrapped and moved', [{ log: 'up' }, { race: [errands(2), 'wait'] }]],
])('accepted jobs are done once each when %s', async (_, second) => {
  const { said } = await change(errands(1), second, 1.5, { meanwhile: submit, lasting: 20 });
  expect(said.filter((it) => it !== 'up')).toEqual(['2', '3']);
});

test('a mission that has no place for accepted jobs is refused, with no advice to delete them', async () => {
  const { message } = await change(errands(1), [pause], 1.5, { meanwhile: submit }).catch((error) => error);
  expect(message).toMatch(/no place for 2 of its open jobs\. Undo/);
  expect(message).not.toMatch(/delete/);
});

test('a held thing stays with its holder when the step is renamed and another thing is declared', async () => {
  const team = (shared, more) => ({
    shared,
    robots: {
      first: { do: [{ hold: 'printer', do: [pause, a], ...more }] },
      second: { do: [{ wait: 1 }, { hold: 'printer', do: b }] },
    },
  });
  const { notes } = await change(team({ printer: {} }), team({ printer: {}, tool: {} }, { name: 'print' }), 2);
  expect(notes.filter((it) => / [ab]$/.test(it))).toEqual(['5 a', '5 b']);
});

test.each(['dead-reckoning', 'laser-localisation'])('the pose carries over from dead-reckoning to %s', async (next) => {
  const steps = [{ drive: 1 }, { wait: 6 }, { log: '$pose.x' }];
  const [first, second] = ['dead-reckoning', next].map((it) => ({ world: 'yard', model: 'porter', services: [it] }));
  const { said } = await change({ ...first, do: steps }, { ...second, do: [...steps, a] }, 6);
  expect(Number(said.at(-2))).toBeCloseTo(1, 0.7);
});

import { loadTree } from '../../trees/index.ts';
import { mission, ticks } from './mission.ts';

/** The job is pre-empted while the battery is low. */
const interrupted = (job, levels, charge = '{ wait-until: false }') =>
  mission(`reactive-fallback: [{ do: ${charge}, guard: battery.level < 0.5 }, ${job}]`, { levels });

test('a round resumes at the stop where it left off, and only the skill that was cut off starts again', async () => {
  const round = (resumable) =>
    `{ for-each: [a, b, c], index: i, resumable: ${resumable}, do: [say: to $item, drive: 2 s, say: at $i] }`;
  const levels = { 3: 0, 10: 1 };
  const { said } = await interrupted(round(true), levels);
  expect(said).toEqual(['0: to a', '2: at 0', '2: to b', '12: at 1', '12: to c', '14: at 2']);
  expect((await interrupted(round(false), levels)).said[3]).toBe('10: to a');
});

test("a resumed loop has its own item again, though the pre-empting branch used the loop's key", async () => {
  const job = '{ for-each: [a], resumable: true, do: [wait: 2 s, say: $item] }';
  const { said } = await interrupted(job, { 1: 0, 5: 1 }, '{ for-each: [z], wait-until: false }');
  expect(said).toEqual(['7: a']);
});

test('counts and time left are kept, through any number of interruptions', async () => {
  const job = '{ say: tick, delay: 4 s, repeat: 2, resumable: true }';
  expect((await interrupted(job, { 5: 0, 10: 1, 11: 0, 20: 1 })).said).toEqual(['4: tick', '22: tick']);
});

test('a finished branch of a parallel is not run again', async () => {
  const job = '{ parallel: [say: once, [wait: 2 s, say: done]], resumable: true }';
  expect((await interrupted(job, { 1: 0, 5: 1 })).said).toEqual(['0: once', '7: done']);
});

test('a subtree keeps its blackboard over a resume', async () => {
  const { said } = await mission(
    `
    version: 1
    subtrees: { job: [set: { load: 7 }, wait: 2 s, say: $load] }
    do: { do: { subtree: job, resumable: true, guard: battery.level > 0.5 }, retry: forever }`,
    { levels: { 1: 0, 5: 1 } },
  );
  expect(said).toEqual(['7: 7']);
});

test('after it has finished, it starts from the top', () => {
  const text = 'reactive-sequence: [ok, { do: [a, b], resumable: true }]';
  const lines = ticks(text, { ok: 'SFS', a: 'S', b: 'RFS' }, 4);
  expect(lines).toEqual(['ok a b: R', 'ok -b: F', 'ok b: F', 'ok a b: S']);
});

describe('save and restore', () => {
  const TEXT = `
    version: 1
    subtrees:
      leg: { params: [n], outputs: [twice], do: [{ set: { twice: $(2 * n) }, delay: 2 s }, { note: $n, repeat: 2 }] }
    do:
      - set: { total: 0 }
      - for-each: [1, 2]
        resumable: true
        do: [{ leg: $item, into: more }, set: { total: $(total + more) }, { note: , run-once: true }]`;

  function live() {
    const state = { now: 0, notes: 0 };
    const tree = loadTree(TEXT, { now: () => state.now, actions: { note: () => void state.notes++ } });
    const step = () => {
      state.notes = 0;
      const status = tree.tick();
      return [status, state.notes, tree.blackboard.get('total')];
    };
    const next = () => {
      state.now += 1;
      return step();
    };
    return { tree, state, next };
  }

  test('a fresh tree goes on from any tick just as the saved one does, on a clock of its own', () => {
    const whole = live();
    const story = Array.from({ length: 10 }, whole.next);
    expect(story).toContainEqual(['success', 1, 6]);
    for (let cut = 0; cut < story.length; cut++) {
      const [first, second] = [live(), live()];
      const before = Array.from({ length: cut }, first.next);
      second.state.now = 500;
      second.tree.restore(JSON.parse(JSON.stringify(first.tree.save())));
      expect([...before, ...Array.from({ length: story.length - cut }, second.next)]).toEqual(story);
    }
  });

  test('progress from another tree or another version is refused, and what is not plain data is named', () => {
    const { tree } = live();
    expect(() => tree.restore(loadTree('succeed').save())).toThrow(/does not fit/);
    expect(() => tree.restore({ ...tree.save(), version: 2 })).toThrow(/version 1/);
    tree.blackboard.set('seen', new Map());
    expect(() => tree.save()).toThrow(/seen.* must be plain data .* not a Map/);
  });
});

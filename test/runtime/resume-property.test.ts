import fc from 'fast-check';
import { defineMachine } from '../../index.ts';
import { missionFrom, runSaving } from '../support/checkpoints.ts';

const { shape } = fc.letrec((tie) => {
  const [one, some] = [tie('shape'), fc.array(tie('shape'), { minLength: 2, maxLength: 3 })];
  const of = (kinds, children) => fc.record({ kind: fc.constantFrom(...kinds), children });
  const wrappers = ['repeat', 'retry', 'for-each', 'timeout', 'delay', 'cooldown', 'run-once', 'invert', 'force'];
  return {
    shape: fc.oneof(
      { maxDepth: 3, depthSize: 'xlarge' },
      of(['step', 'step', 'step', 'failing', 'count', 'mail'], fc.constant([])),
      of(['sequence', 'memory-sequence', 'fallback', 'parallel', 'race'], some),
      of([...wrappers, 'subtree', 'resumable'], fc.tuple(one)),
      of(['finally', 'machine', 'cut-finally'], fc.tuple(one, one)),
    ),
  };
});

/** A mission of that shape. Each duration is its own, so that no two timers tie and may fire in either order. */
function missionShaped(root) {
  const [use, subtrees] = [[], {}];
  let made = 0;
  const seconds = (scale = 1) => Number((scale * (0.2 + (Math.sqrt(2 + 7.3 * ++made) % 1))).toFixed(6));
  const say = () => ({ log: `step ${++made}, item $item, count $count` });
  const subtree = (child) => {
    const name = `part-${++made}`;
    subtrees[name] = { do: [{ set: { item: made, count: 0 } }, build(child)] };
    return name;
  };
  const machine = (first, second) => {
    const after = { [Math.round(seconds(2) * 1e6) / 1e3]: 'second' };
    const states = {
      first: { invoke: { src: subtree(first), onDone: 'second', onError: 'second' }, after },
      second: { invoke: { src: subtree(second), onDone: 'done' } },
      done: { type: 'final' },
    };
    use.push(defineMachine({ config: { id: `machine-${++made}`, initial: 'first', states } }));
    return use.at(-1).name;
  };
  const leaves = {
    step: () => [say(), { wait: seconds() }, say()],
    failing: () => [{ wait: seconds() }, { fail: `failure ${made}` }],
    count: () => [{ set: { count: '$(count + 1)' } }, { wait: seconds() }, say()],
    mail: () => [{ send: `letter-${++made}`, to: 'robot' }, { receive: `letter-${made}`, delay: seconds() }, say()],
  };
  const build = ({ kind, children }) => {
    if (leaves[kind]) return leaves[kind]();
    if (kind === 'subtree') return { subtree: subtree(children[0]) };
    if (kind === 'machine') return { machine: machine(...children) };
    const [first, second, ...rest] = children.map(build);
    if (kind === 'finally') return { do: first, finally: second, grace: 1000 };
    if (kind === 'cut-finally')
      return { do: { do: first, finally: second, grace: 1000 }, timeout: seconds(), retry: 2 };
    if (kind === 'resumable') return { do: { do: first, resumable: true }, timeout: seconds(), retry: 4 };
    if (second) return { [kind]: [first, second, ...rest] };
    const settings = { repeat: 2, retry: 2, 'for-each': ['a', 'b'], force: 'success', invert: true, 'run-once': true };
    return { do: first, [kind]: settings[kind] ?? seconds(2) };
  };
  const twice = { do: build(root), force: 'success', repeat: 2 };
  return missionFrom({ use, subtrees, do: [{ set: { item: 0, count: 0 } }, twice, build(root)] });
}

test('a random tree that is resumed at random instants, over and over, takes the same steps at the same times', async () => {
  let resumes = 0;
  await fc.assert(
    fc.asyncProperty(shape, fc.array(fc.noBias(fc.nat()), { minLength: 3, maxLength: 3 }), async (root, picks) => {
      const mission = await missionShaped(root);
      const whole = await runSaving(mission);
      let [run, earlier] = [whole, []];
      for (const pick of picks) {
        const unfinished = run.saves.filter(({ isFinished }) => !isFinished);
        const save = unfinished[pick % unfinished.length];
        if (!save) break;
        earlier = [...earlier, ...save.notes];
        run = await runSaving(mission, { from: save.text });
        resumes += 1;
        expect([...earlier, ...run.notes]).toEqual(whole.notes);
        expect([run.status, run.reason, run.warnings]).toEqual([whole.status, whole.reason, []]);
        expect(run.seconds).toBeCloseTo(whole.seconds, 4);
      }
    }),
    { numRuns: Number(process.env.FC_RUNS ?? 25) },
  );
  expect(resumes).toBeGreaterThan(40);
}, 600_000);

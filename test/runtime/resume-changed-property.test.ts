import fc from 'fast-check';
import { InputError } from '../../index.ts';
import { missionFrom, runSaving } from '../support/checkpoints.ts';

/** Trees have no loops, so each dose may be given once in all. A dose keeps its number through every edit. */
const { tree } = fc.letrec((tie) => ({
  children: fc.array(tie('tree'), { minLength: 1, maxLength: 3 }),
  tree: fc.oneof(
    { maxDepth: 2, depthSize: 'large' },
    fc.record({ kind: fc.constantFrom('dose', 'slow dose', 'wait'), size: fc.integer({ min: 1, max: 3 }) }),
    fc.record({
      kind: fc.constantFrom('sequence', 'sequence', 'memory-sequence', 'parallel', 'timeout', 'resumable', 'finally'),
      children: tie('children'),
    }),
  ),
}));
const edit = fc.record({
  verb: fc.constantFrom('move', 'move', 'wrap', 'unwrap', 'rename', 'edit', 'remove', 'add', 'unmark'),
  at: fc.nat(),
  to: fc.nat(),
});

const all = (node) => [node, ...(node.children ?? []).flatMap(all)];

function written({ kind, size, number, name, children = [], isUnmarked }) {
  const steps = children.length > 0 ? children.map(written) : ['succeed'];
  const dose = (body) => ({ do: body, force: 'success', ...(!isUnmarked && { 'at-most-once': true }) });
  const node = {
    dose: () => dose({ log: `dose ${number} of ${size}` }),
    'slow dose': () => dose([{ log: `dose ${number} of ${size}` }, { wait: size }]),
    wait: () => ({ wait: size }),
    timeout: () => ({ do: steps, timeout: 2.5, force: 'success' }),
    resumable: () => ({ do: steps, resumable: true }),
    finally: () => ({ do: steps[0], finally: [...steps.slice(1), 'succeed'] }),
  }[kind]?.() ?? { [kind]: steps };
  return { ...node, ...(name && { name }) };
}

function apply(root, { verb, at, to }) {
  const pick = (list, index) => list[index % list.length];
  const node = pick(all(root).slice(1), at);
  const siblings = all(root).find(({ children }) => children?.includes(node))?.children;
  const replace = (...nodes) => siblings.splice(siblings.indexOf(node), 1, ...nodes);
  const insert = (it) => {
    const gaps = all(root).flatMap(({ children }) => (children ? [...children, 0].map((_, i) => [children, i]) : []));
    const [children, index] = pick(gaps, to);
    children.splice(index, 0, it);
  };
  if (!node) return;
  if (verb === 'move' || verb === 'remove') replace();
  if (verb === 'move') insert(node);
  if (verb === 'add') insert({ kind: 'dose', size: 1, number: `new-${all(root).length}-${at}-${to}` });
  if (verb === 'wrap') replace({ kind: pick(['timeout', 'parallel', 'sequence', 'resumable'], to), children: [node] });
  if (verb === 'unwrap' && node.children) replace(...node.children);
  if (verb === 'rename') node.name = `step-${to}`;
  if (verb === 'edit' && node.size) node.size += 1;
  if (verb === 'unmark') node.isUnmarked = true;
}

test('no at-most-once step runs twice across any change at any moment, and most changes are taken', async () => {
  const tally = { taken: 0, refused: 0 };
  const steps = fc.array(tree, { minLength: 2, maxLength: 4 });
  const edits = fc.array(edit, { minLength: 1, maxLength: 3 });
  const holds = async (children, changes, moment) => {
    const root = JSON.parse(JSON.stringify({ kind: 'sequence', children }));
    for (const [number, node] of all(root).entries()) node.number = number;
    const { saves } = await runSaving(await missionFrom({ do: written(root) }));
    const unfinished = saves.filter(({ isFinished }) => !isFinished);
    const save = unfinished[moment % unfinished.length];
    fc.pre(save !== undefined);
    const was = JSON.stringify(written(root));
    for (const change of changes) apply(root, change);

    const resumed = await runSaving(await missionFrom({ do: written(root) }), { from: save.text }).catch((it) => it);
    tally[resumed instanceof InputError ? 'refused' : 'taken'] += 1;
    if (resumed instanceof InputError) return expect(resumed.message).toMatch(/run it again|clean-up/);
    expect(resumed.reason).toBeUndefined();
    const doses = [...save.notes, ...resumed.notes].flatMap((note) => /dose (\S+)/.exec(note)?.[1] ?? []);
    if (new Set(doses).size < doses.length)
      throw new Error(
        `${save.notes} and, after ${save.seconds} s, ${resumed.notes}\n${was}\n${JSON.stringify(written(root))}`,
      );
  };
  await fc.assert(fc.asyncProperty(steps, edits, fc.nat(), holds), {
    numRuns: Number(process.env.FC_RUNS ?? 60),
    endOnFailure: true,
    seed: Number(process.env.FC_SEED ?? 1),
  });
  expect(tally.taken).toBeGreaterThan(3 * tally.refused);
});

import { jest } from '@jest/globals';
import fc from 'fast-check';
import { createRandom } from '../../../core/kernel/random.ts';
import { loadTree } from '../../../trees/index.ts';
import { BehaviorTree, BehaviorTreeImporter, FAILURE, Parallel, RUNNING, SUCCESS } from './package.ts';

const TICKS = 12;
const isVersion3 = Parallel !== undefined;

/** Leaves `a` to `c` can be running. `x` to `z` always answer at once. */
const leaf = (names: string) => fc.record({ type: fc.constantFrom(...names) });
const branch = (child, types = ['sequence', 'selector', 'random']) =>
  fc
    .record({ type: fc.constantFrom(...types), nodes: fc.array(child, { maxLength: 4, size: 'max' }) })
    .filter(({ type, nodes }) => type !== 'random' || nodes.length > 0);
const mapped = (node) => fc.record({ type: fc.constantFrom('invert', 'fail', 'succeed', 'decorator'), node });
const cooled = (node) =>
  fc.record(
    { type: fc.constant('cooldown'), cooldown: fc.integer({ min: 1, max: 4 }), node },
    { requiredKeys: ['type', 'node'] },
  );
const looped = (node) => fc.record({ type: fc.constant('loop'), loop: fc.nat(3), node });

const instant = (depth: number) => {
  if (depth === 0) return leaf('xyz');
  const child = instant(depth - 1);
  return fc.oneof(child, branch(child), mapped(child), cooled(child), looped(child));
};

/** It leaves out just the cases in which the package loses a running child, which docs/guide/behaviortree-js.md lists. */
const lasting = (depth: number) => {
  const shallow = fc.oneof(leaf('abc'), mapped(leaf('abc')), instant(Math.min(depth, 2)));
  if (depth === 0) return shallow;
  const child = lasting(depth - 1);
  const ordered = branch(child, ['sequence', 'selector']);
  return isVersion3
    ? fc.oneof(ordered, ordered, branch(shallow), mapped(child), cooled(child))
    : fc.oneof(ordered, branch(child), shallow);
};

const script = (letters: string) => fc.array(fc.constantFrom(...letters), { minLength: 1, maxLength: 5 });
const scripts = fc.record(Object.fromEntries([...'abcxyz'].map((name) => [name, script(name < 'x' ? 'SFRR' : 'SSF')])));

/** Leaves that go round their scripts, and note each answer. */
function leaves(given: Record<string, string[]>, answers: object, trace: string[]) {
  return Object.entries(given).map(([name, letters]) => {
    let turn = 0;
    const run = () => {
      const letter = letters[turn++ % letters.length];
      trace.push(`${name}:${letter}`);
      return answers[letter];
    };
    return [name, run] as const;
  });
}

function theirs(json: object, given, seed: number): string[] {
  const trace: string[] = [];
  const random = createRandom(seed);
  for (const [name, run] of leaves(given, { S: SUCCESS, F: FAILURE, R: RUNNING }, trace))
    BehaviorTree.register(name, run);
  const tree = new BehaviorTree({ tree: new BehaviorTreeImporter().parse(json), blackboard: {} });
  const draw = jest.spyOn(Math, 'random').mockImplementation(() => random.uniform());
  for (let tick = 0; tick < TICKS; tick++) {
    tree.step();
    trace.push({ true: 'success', false: 'failure' }[String(tree.lastResult)] ?? 'running');
    jest.advanceTimersByTime(1000);
  }
  draw.mockRestore();
  return trace;
}

function ours(json: object, given, seed: number): string[] {
  const trace: string[] = [];
  let time = 0;
  const actions = Object.fromEntries(leaves(given, { S: 'success', F: 'failure', R: 'running' }, trace));
  const tree = loadTree(JSON.stringify(json), { actions, seed, now: () => time });
  for (; time < TICKS; time++) trace.push(tree.tick());
  return trace;
}

beforeAll(() => jest.useFakeTimers());
afterAll(() => jest.useRealTimers());

test('a JSON tree runs the same leaves with the same results as under the real importer', () => {
  const seen = new Set<string>();
  const property = fc.property(lasting(3), scripts, fc.nat(), (json, given, seed) => {
    const trace = ours(json, given, seed);
    expect(trace).toEqual(theirs(json, given, seed));
    for (const step of trace) seen.add(step);
  });
  fc.assert(property, { numRuns: Number(process.env.FC_RUNS ?? 500) });
  expect([...seen]).toEqual(expect.arrayContaining(['success', 'failure', 'running', 'a:R', 'x:F']));
});

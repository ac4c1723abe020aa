import { InputError, loadTree } from '../../trees/index.ts';

test('a tree in the mission language runs without a robot', () => {
  const seen = [];
  const tree = loadTree(
    `
    - set: { total: 0 }
    - for-each: [1 m, 50 cm]
      as: leg
      do:
        - set: { total: $(total + leg) }
        - note: { text: "now at $total" }
    - condition: total == 1.5 m
    `,
    { actions: { note: (node) => void seen.push(node.input('text')) } },
  );
  expect([tree.tick(), tree.tick()]).toEqual(['running', 'success']);
  expect(seen).toEqual(['now at 1', 'now at 1.5']);
});

test('a failure names its node and its reason', () => {
  const tree = loadTree('[succeed, { condition: 1 > limit, retry: 1 }]', { blackboard: { limit: 2 } });
  expect(tree.tick()).toBe('failure');
  expect(tree.failure).toEqual({ path: 'sequence/condition', reason: '"1 > limit" does not hold' });
});

test('every mistake is listed, with its place', () => {
  const load = () => loadTree('sequense:\n  - fail: x\n    retri: 2', { file: 't.yaml' });
  expect(load).toThrow(InputError);
  expect(load).toThrow(/t.yaml:1:1: .*Did you mean "sequence"\?\nt.yaml:3:5: .*Did you mean "retry"\?/);
});

test('a leaf that answers with a promise is refused, since a promise would count as true', () => {
  const tree = loadTree('clear', { conditions: { clear: async () => false } });
  expect(() => tree.tick()).toThrow(/clear: a leaf must answer at once/);
});

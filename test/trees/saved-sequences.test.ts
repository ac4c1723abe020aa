import { expect, test } from '@jest/globals';
import { loadTree } from '../../trees/index.ts';

const XML = `<root BTCPP_format="4"><BehaviorTree ID="main"><Sequence>
  <First _skipIf="skip"/><Second _skipIf="skip"/><Third _while="go"/>
</Sequence></BehaviorTree></root>`;

function load(skip: boolean) {
  const ticked: string[] = [];
  const leaf = (name: string, status: string) => () => ticked.push(name) && status;
  const actions = {
    First: leaf('first', 'success'),
    Second: leaf('second', 'success'),
    Third: leaf('third', 'running'),
  };
  return { ticked, tree: loadTree(XML, { actions, blackboard: { skip, go: true } }) };
}

// The numbers are those that version 0.1 saves.
test.each([
  { skip: false, stored: 5, result: 'success' },
  { skip: true, stored: 4, result: 'skipped' },
])('a sequence that is stored as $stored carries on at its third child, to $result', ({ skip, stored, result }) => {
  const { tree: before } = load(skip);
  expect(before.save().root.memory).toBe(0);
  before.tick();
  expect(before.root.memory).toEqual({ currentChild: 2, anyRan: !skip });
  const saved = before.save();
  expect(saved.root.memory).toBe(stored);

  const { tree, ticked } = load(false);
  tree.restore(saved);
  expect(tree.tick()).toBe('running');
  expect(ticked).toEqual(['third']);
  tree.blackboard.set('go', false);
  expect(tree.tick()).toBe(result);
});

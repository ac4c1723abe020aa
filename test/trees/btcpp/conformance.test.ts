import { readFileSync } from 'node:fs';
import { loadBlueprint } from '../../../trees/load-tree.ts';
import { Tree } from '../../../trees/tree.ts';
import { traceTree } from '../../../verify/index.ts';
import { createStubs } from '../../../verify/stubs.ts';

const cases = readFileSync(new URL('../../fixtures/conformance/btcpp.jsonl', import.meta.url), 'utf8')
  .trim()
  .split('\n')
  .map((line) => JSON.parse(line));

test('all 300 recorded trees tick exactly as in BehaviorTree.CPP 4.10.0', () => {
  expect(cases).toHaveLength(300);
  for (const { xml, stubs, ticks } of cases)
    expect({ xml, ticks: traceTree(xml, { format: 'btcpp', ticks: ticks.length, stubs }) }).toEqual({ xml, ticks });
});

test('they give the same results when each tick is made by a new tree, restored from JSON', () => {
  for (const { xml, stubs, ticks } of cases) {
    const blueprint = loadBlueprint(xml, { format: 'btcpp' }, createStubs(stubs).substitute);
    let saved = JSON.stringify(new Tree(blueprint).save());
    const statuses = ticks.map(() => {
      const tree = new Tree(blueprint);
      tree.restore(JSON.parse(saved));
      const status = tree.tick();
      saved = JSON.stringify(tree.save());
      return status;
    });
    expect({ xml, statuses }).toEqual({ xml, statuses: ticks.map(({ status }) => status) });
  }
});

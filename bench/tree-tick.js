// How fast a tree of 1,011 nodes ticks, all of them visited, against mistreevous in the same run.
// Usage: node bench/tree-tick.js
import assert from 'node:assert/strict';
import { cpus } from 'node:os';
import { BehaviourTree, State } from 'mistreevous';
import { loadTree } from '../dist/trees/index.js';
import { median } from './support/measure.js';

const BRANCHES = 10;
const LEAVES = 100;
const NODES = 1 + BRANCHES * (1 + LEAVES);
const TICKS_A_ROUND = 500;
const WARM_UP_ROUNDS = 4;
const ROUNDS = 21;
const WANTED_RATIO = 2;

// Both engines call a user's function at each leaf, reset the tree after each tick, and have no observer.
let calls = 0;
const answering = (answer) => () => {
  calls += 1;
  return answer;
};
const conditions = { yes: answering(true), no: answering(false) };
const times = (count, item) => Array.from({ length: count }, () => item);

/** Under one sequence: branches in which only the last leaf settles the result. */
const SHAPES = {
  'sequences of actions': { ours: 'sequence', theirs: 'sequence', leaves: times(LEAVES, 'act') },
  'fallbacks of conditions': { ours: 'fallback', theirs: 'selector', leaves: [...times(LEAVES - 1, 'no'), 'yes'] },
};

function marsupial({ ours, leaves }) {
  const text = JSON.stringify({ sequence: times(BRANCHES, { [ours]: leaves }) });
  const tree = loadTree(text, { format: 'yaml', conditions, actions: { act: answering('success') } });
  return () => tree.tick() === 'success';
}

function mistreevous({ theirs, leaves }) {
  const children = leaves.map((call) => ({ type: call === 'act' ? 'action' : 'condition', call }));
  const child = { type: 'sequence', children: times(BRANCHES, { type: theirs, children }) };
  const tree = new BehaviourTree({ type: 'root', child }, { ...conditions, act: answering(State.SUCCEEDED) });
  return () => {
    tree.step();
    return tree.getState() === State.SUCCEEDED;
  };
}

/** Nanoseconds of CPU time for each visit of a node. */
function round(tick) {
  calls = 0;
  const start = process.cpuUsage();
  for (let count = 0; count < TICKS_A_ROUND; count++) assert.ok(tick());
  const { user, system } = process.cpuUsage(start);
  assert.equal(calls, TICKS_A_ROUND * BRANCHES * LEAVES);
  return ((user + system) * 1000) / TICKS_A_ROUND / NODES;
}

const contests = Object.entries(SHAPES).map(([name, shape]) => ({
  name,
  engines: [marsupial, mistreevous].map((load) => ({ tick: load(shape), costs: [] })),
}));
for (let index = -WARM_UP_ROUNDS; index < ROUNDS; index++) {
  for (const { engines } of contests) {
    // Each goes first every other round, so that neither always collects the other's garbage.
    for (const { tick, costs } of index % 2 ? engines.toReversed() : engines) {
      const cost = round(tick);
      if (index >= 0) costs.push(cost);
    }
  }
}

const rows = {};
for (const { name, engines } of contests) {
  const [ours, theirs] = engines.map(({ costs }) => median(costs));
  rows[name] = {
    'marsupial, ns a visit': +ours.toFixed(1),
    'mistreevous, ns a visit': +theirs.toFixed(1),
    'times as fast': +(theirs / ours).toFixed(2),
  };
  if (theirs / ours < WANTED_RATIO) process.exitCode = 1;
}
console.log(`${cpus()[0]?.model}, Node ${process.version}. ${NODES} nodes; median CPU time of ${ROUNDS} rounds.`);
console.table(rows);

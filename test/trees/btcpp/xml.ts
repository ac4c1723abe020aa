import { Problems } from '../../../core/files/problem.ts';
import { reportFaults } from '../../../trees/blueprint.ts';
import { readTrees } from '../../../trees/formats/read-tree.ts';
import { loadTree } from '../../../trees/index.ts';
import { traceTree } from '../../../verify/index.ts';

/** A file of version 4 whose main tree is `body`. */
export const file = (body, rest = '', marker = 'BTCPP_format="4"') =>
  `<root ${marker} main_tree_to_execute="Main"><BehaviorTree ID="Main">${body}</BehaviorTree>${rest}</root>`;

export const subtree = (id, body) => `<BehaviorTree ID="${id}">${body}</BehaviorTree>`;

const whole = (xml) => (xml.startsWith('<root') ? xml : file(xml));

export const load = (xml, options = {}) => loadTree(whole(xml), { format: 'btcpp', ...options });

/** Each tick in short: the leaves with their answers, those halted after a `-`, and the root's status. */
export const ticks = (xml, count, stubs = {}, options = {}) =>
  traceTree(whole(xml), { format: 'btcpp', ticks: count, stubs, ...options }).map(({ status, ticked, halted }) =>
    [...ticked, ...halted.map((name) => `-${name}`), status].join(' '),
  );

/** What the reader finds, as `line:column severity: message`. */
export function problemsIn(xml, source = {}) {
  const problems = new Problems();
  const read = problems.attempt(() =>
    readTrees(xml, 'btcpp', { file: 't.xml', problems, nodes: new Map(), lenient: false, ...source }),
  );
  for (const [name, tree] of read?.trees ?? [])
    if (name === read.main || !read.trees.has(read.main)) reportFaults(tree, problems);
  return problems.all.map(({ line, column, severity, message }) => `${line}:${column} ${severity}: ${message}`);
}

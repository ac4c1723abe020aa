import { history, isolateHistory, undo } from '@codemirror/commands';
import { EditorState } from '@codemirror/state';
import fc from 'fast-check';
import { Problems } from '../../core/files/problem.ts';
import { parseYaml } from '../../core/files/yaml.ts';
import { Refusal } from '../../editor/text/lines.ts';
import { allNodes } from '../../editor/text/outline.ts';
import { editTree } from '../../editor/text/tree-edits.ts';
import { changesBetween, editable, storable } from '../../editor/web/line-ends.ts';
import { readTrees } from '../../trees/formats/read-tree.ts';
import { createReader } from '../../trees/formats/yaml/read-node.ts';
import { commented, commentsOf, DRAWN, library } from './support.ts';

const WORDS = {
  tree: {
    leaves: ['look-around', 'go-to', 'log', 'fallback', 'if'],
    wrappers: ['timeout', 'retry', 'resumable', 'guard', 'invert', 'finally', 'fallback', 'race', 'if', 'switch'],
    sequence: 'sequence',
  },
  xml: {
    leaves: ['AlwaysSuccess', 'Sleep', 'Fallback'],
    wrappers: ['Inverter', 'Timeout', 'Fallback'],
    sequence: 'Sequence',
  },
};
const VALUES = ['gate', '2 s', 'a: b', 'say "hi" #1', "it's <b> & c", 'é ü', '- x', '', '$name'];

// The model: a tree is `{ type, kind, role, ports, children }`, and an edit changes it in place.

const copy = ({ type, kind, role, takes, ports, children }) => ({
  type,
  kind,
  role,
  takes,
  ports: { ...ports },
  children: children.map(copy),
});
const flat = (node) => [node, ...node.children.flatMap(flat)];
const blank = (role) => ({ type: '', kind: 'blank', role, ports: {}, children: [] });
const become = (node, other) => Object.assign(node, { takes: undefined }, other, { role: node.role });

/** Blanks, and the calls of subtrees, are compared by what is round them. */
const shape = ({ type, role, ports, children }) => ({
  ...{ type, role, ports: type.startsWith('part-') ? {} : ports },
  children: children.filter(({ kind }) => kind !== 'blank').map(shape),
});

function applyToModel(roots, edit, format, words) {
  const nodes = roots.flatMap(flat);
  const parentOf = (node) => roots.flatMap(flat).find(({ children }) => children.includes(node));
  const branchOf = (node) => {
    const parent = parentOf(node);
    return parent?.kind === 'decorator' && parent.children[0] === node ? branchOf(parent) : node;
  };
  const made = (type, children = []) => ({ type, kind: format.typeOf(type).kind, ports: {}, children });
  function insert(node, { where, label }, added) {
    const [branch, parent] = [branchOf(node), parentOf(branchOf(node))];
    if (node.kind === 'blank') return become(node, added);
    if (where === 'into' && node.takes === 'named')
      return node.children.splice(node.children.length - (node.type === 'switch' ? 1 : 0), 0, {
        ...added,
        role: label,
      });
    if (where === 'into') return node.children.push({ ...added, role: undefined });
    if (parent?.takes === 'list')
      return parent.children.splice(parent.children.indexOf(branch) + (where === 'after' ? 1 : 0), 0, {
        ...added,
        role: undefined,
      });
    const both = [branch, added].map((it) => ({ ...it, role: undefined }));
    return become(branch, made(words.sequence, where === 'after' ? both : both.reverse()));
  }

  const node = nodes[edit.node];
  if (edit.kind === 'add') insert(nodes[edit.target.node], edit.target, made(edit.type));
  if (edit.kind === 'move') {
    const [branch, target] = [branchOf(node), nodes[edit.target.node]];
    const moved = { ...branch };
    become(branch, { ...blank(), kind: 'leaf' });
    insert(target, edit.target, moved);
    become(
      roots.flatMap(flat).find(({ type, kind }) => type === '' && kind === 'leaf'),
      blank(),
    );
  }
  if (edit.kind === 'wrap')
    become(node, made(edit.type, [{ ...node, role: { if: 'then', switch: 'default' }[edit.type] }]));
  if (edit.kind === 'delete')
    if (node.kind === 'decorator' && node.children[0].kind !== 'blank') become(node, node.children[0]);
    else become(branchOf(node), blank());
  if (edit.kind === 'extract') {
    roots.push({ ...node, role: undefined });
    become(node, { type: edit.name, kind: 'leaf', ports: {}, children: [] });
  }
  if (edit.kind === 'port' && edit.value === '') delete node.ports[edit.port.name];
  else if (edit.kind === 'port') node.ports[edit.port.name] = edit.value;
}

/** One of the edits that the page offers for this text, or nothing. */
function editFrom([a, b, c, d], text, format, words, step) {
  const nodes = allNodes(format.outline(text));
  const of = (list, number) => list[number % list.length];
  const [node, other] = [of(nodes, b), of(nodes, c)];
  const sides = other.kind === 'blank' ? ['into'] : other.takes ? ['into', 'before', 'after'] : ['before', 'after'];
  const target = { node: nodes.indexOf(other), where: of(sides, d), label: `case-${step}` };
  const kind =
    node.kind === 'blank' ? 'add' : of(['add', 'move', 'move', 'wrap', 'wrap', 'delete', 'extract', 'port', 'port'], a);
  const edit = { kind, node: nodes.indexOf(node), target, name: `part-${step}` };
  const isWithin = (inner, outer) => inner === outer || (inner.parent && isWithin(inner.parent, outer));
  const top = (it) => (it.parent?.kind === 'decorator' && it.parent.children[0] === it ? top(it.parent) : it);
  // A file that is one node has nothing to hold what is round that node.
  if (node.path?.length === 0 && !(kind === 'port' || (kind === 'add' && other.path.length > 0))) return undefined;
  if (kind === 'move') return isWithin(other, top(node)) ? undefined : edit;
  if (kind === 'extract') return /^(version|<root)/m.test(text) ? edit : undefined;
  if (kind !== 'port') return { ...edit, type: of(kind === 'add' ? words.leaves : words.wrappers, d >> 2) };
  const ports = (format.typeOf(node.type)?.ports ?? []).filter(({ role }) => role !== 'output');
  const port = ports.length > 0 && of(ports, c);
  // What clears the last key of `schedule` removes the decorator.
  return port && node.type !== 'schedule'
    ? { ...edit, port: { ...port, type: 'text' }, value: of(VALUES, d) }
    : undefined;
}

/** What the runtime's own readers make of each tree. They know none of the file's subtrees, so those are leaves. */
function asRun(text, { sort, format }) {
  const problems = new Problems();
  const nodes = library.nodes();
  const types = ({ definition, children }) => {
    const shown = children.filter(
      (child) => !['unreadable', 'job-queue'].includes(child.definition.name) && child.label !== 'jobs',
    );
    if (definition.name === 'conditions') return types(children[0]);
    return definition.name === 'SubTree' || definition.kind === 'leaf'
      ? 'leaf'
      : [definition.name, ...shown.map(types)];
  };
  if (sort === 'xml')
    return [...readTrees(text, 'btcpp', { file: 'a.xml', problems, nodes, lenient: true }).trees.values()].map(types);
  const context = createReader({
    vocabulary: { nodes, subtrees: new Map() },
    params: new Map(),
    problems,
    lenient: true,
  });
  const datum = parseYaml(text, 'a.yaml');
  return format.outline(text).map(({ nodes: [root] }) => types(context.read(datum.at(...root.path), context)));
}

const asDrawn = ({ type, kind, children }) =>
  kind === 'leaf' || kind === 'blank'
    ? 'leaf'
    : [type, ...children.filter((child) => child.kind !== 'blank').map(asDrawn)];

const sorted = (roots) =>
  roots
    .map((root) =>
      JSON.stringify(shape(root), (_, value) =>
        value?.constructor === Object ? Object.fromEntries(Object.entries(value).sort()) : value,
      ),
    )
    .sort();
// A few blocks of the manual are parts of a rig or a world.
const isTree = ({ text, trees: [tree], format }) =>
  tree && (/^(version|<root)|\bdo:/m.test(text) || format.typeOf(tree.nodes[0].type));
const withTrees = DRAWN.filter(isTree);
const numbers = fc.tuple(...Array(4).fill(fc.noBias(fc.nat(9999))));

test('the shipped and documented missions and XML trees are all among those tried', () => {
  const names = withTrees.map(({ name }) => name).join(' ');
  for (const name of ['dock.yaml', 'contest.yaml', 'delivery.yaml', 'missions.md', 'btcpp.md', 'template/'])
    expect(names).toContain(name);
});

test.each(withTrees.map((file) => [file.name, file]))('random edits to %s', (_, file) => {
  const { sort, format } = file;
  const original = sort === 'xml' ? file.text : commented(file.text);
  const stored = `\uFEFF${original.replaceAll('\n', (end, at) => (at % 7 === 0 ? end : '\r\n'))}`;
  const roots = (text) => format.outline(text).map(({ nodes }) => nodes[0]);

  fc.assert(
    fc.property(fc.array(numbers, { minLength: 4, maxLength: 4 }), (steps) => {
      let state = EditorState.create({ doc: editable(stored), extensions: history() });
      for (const [step, drawn] of steps.entries()) {
        const before = state.doc.toString();
        const edit = editFrom(drawn, before, format, WORDS[sort], step);
        if (!edit) continue;
        const model = roots(before).map(copy);
        applyToModel(model, edit, format, WORDS[sort]);
        const story = `${JSON.stringify(edit)}\n${before}`;
        try {
          const { text } = editTree(format, before, edit);
          state = state.update({ changes: changesBetween(before, text), annotations: isolateHistory.of('full') }).state;
          expect(sorted(roots(text))).toEqual(sorted(model));
          expect(commentsOf(text)).toEqual(commentsOf(before));
          expect(asRun(text, file)).toEqual(roots(text).map(asDrawn));
          expect(editable(storable(text, stored))).toBe(text);
        } catch (error) {
          // Anchors and aliases are moved only as text, and not every branch can be a subtree.
          if (error instanceof Refusal && /as "\*\w+"|before its anchor|a subtree would/.test(error.message)) continue;
          throw new Error(`${story}\n${state.doc}\n${error.message}`);
        }
      }
      const dispatch = (transaction) => {
        state = transaction.state;
      };
      while (undo({ state, dispatch }));
      expect(storable(state.doc.toString(), stored)).toBe(stored);
    }),
    {
      numRuns: Number(process.env.FC_RUNS ?? 1),
      seed: fc.readConfigureGlobal().seed * 1000 + withTrees.indexOf(file),
      endOnFailure: true,
    },
  );
});

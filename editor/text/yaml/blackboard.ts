import { NAME } from '../../../trees/expression/tokens.ts';
import { Refusal } from '../lines.ts';
import { ancestorsOf, descendantsOf } from '../outline.ts';
import type { YamlTreeNode as Node } from './tree-outline.ts';
import { keysOfMapping } from './values.ts';

/** Nodes whose value is an expression without `$`. */
const TESTS = ['condition', 'wait-until', 'if', 'guard', 'switch'];
/** Types that tick one child while another is running. */
const CONCURRENT = /^(parallel|race|reactive-)/;
/** Types that go on after a child has failed or was halted. */
const FORGIVING = /fallback$|^(parallel|race|retry|force|invert|finally|scheduler)$/;

const REFERENCE = new RegExp(String.raw`\$\(.*\)|\$${NAME}`, 'gsu');
/** A name after a dot is a field. */
const KEY = new RegExp(String.raw`(?<![.\p{L}\p{N}_])${NAME}`, 'gu');

function keysRead({ type, ports }: Node): string[] {
  const expressions = Object.entries(ports).flatMap(([port, value]) =>
    TESTS.includes(type) && port !== 'name' ? value : (value.match(REFERENCE) ?? []),
  );
  return expressions.flatMap((expression) => expression.match(KEY) ?? []);
}

export function keysWritten({ type, ports, outputs }: Node): string[] {
  const own = {
    set: () => keysOfMapping(ports.values ?? ''),
    'for-each': () => [ports.as ?? 'item', ports.index],
    scheduler: () => [ports.as ?? 'task'],
  };
  const keys = Object.hasOwn(own, type) ? own[type as keyof typeof own]() : [];
  return [...outputs.map((port) => ports[port]), ...keys].flatMap((key) => key?.replace(/^\$/, '') ?? []);
}

const writersOf = (key: string, nodes: readonly Node[]): Node[] =>
  nodes.filter((node) => keysWritten(node).includes(key));

/** But for those that get the key from a loop among `nodes`. */
const readersOf = (key: string, nodes: readonly Node[]): Node[] =>
  nodes.filter(
    (node) => keysRead(node).includes(key) && !writersOf(key, ancestorsOf(node)).some((loop) => nodes.includes(loop)),
  );

/** Whether each step from a node up to `branch` is that of a sequence, and passes the test. */
const isStepOf = (branch: Node, node: Node, test: (step: Node) => boolean = () => true): boolean =>
  node === branch || (node.parent?.type === 'sequence' && test(node) && isStepOf(branch, node.parent, test));

export interface Signature {
  readonly params: readonly string[];
  readonly outputs: readonly string[];
}

/**
 * The keys that a branch would take and give back as a subtree. `own` is the signature of the tree that it is in.
 * A subtree gets copies as it starts, and gives them back as it succeeds, so a branch that needs more is refused.
 */
export function signatureOf(branch: Node, own: Signature): Signature {
  const [around, inside] = [ancestorsOf(branch), descendantsOf(branch)];
  const all = descendantsOf(around.at(-1) ?? branch);
  const [before, outside] = [all.slice(0, all.indexOf(branch)), all.filter((node) => !inside.includes(node))];
  const runsAlongside = (other: Node): boolean =>
    around.includes(other)
      ? other.type === 'guard'
      : CONCURRENT.test(ancestorsOf(other).find((node) => around.includes(node))?.type ?? '');

  const [params, outputs]: [string[], string[]] = [[], []];
  for (const key of new Set([...inside.flatMap(keysRead), ...inside.flatMap(keysWritten)])) {
    const [writers, isRead] = [writersOf(key, inside), readersOf(key, inside).length > 0];
    const isGiven = own.params.includes(key) || writersOf(key, writers.length > 0 ? before : outside).length > 0;
    // What it reads and changes, such as a count, has to last until it runs again.
    const isWanted = own.outputs.includes(key) || readersOf(key, outside).length > 0 || (isGiven && isRead);
    const isOutput = writers.length > 0 && isWanted;
    // A key that it may leave unwritten has to come back as it was.
    const isParam = isGiven && (isRead || (isOutput && !writers.some((writer) => isStepOf(branch, writer))));

    const partners = [...(isRead ? writersOf(key, outside) : []), ...(isOutput ? readersOf(key, outside) : [])];
    if (partners.some(runsAlongside))
      throw new Refusal(`Another node uses "${key}" while this branch runs, and a subtree would have only a copy.`);
    const isLast = (step: Node): boolean => step === step.parent?.children.at(-1);
    const mayBeLost = writers.some((writer) => !isStepOf(branch, writer, isLast));
    if (isOutput && mayBeLost && around.some(({ type }) => FORGIVING.test(type)))
      throw new Refusal(`The tree keeps "${key}" even if this branch fails, and a subtree would then lose it.`);
    if (isParam) params.push(key);
    if (isOutput) outputs.push(key);
  }
  return { params, outputs };
}

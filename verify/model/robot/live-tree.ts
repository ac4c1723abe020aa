import type { Message } from '../../../core/contracts/link.ts';
import { copyContainers, isRecord } from '../../../core/values/plain-data.ts';
import { taskOf } from '../../../language/inventory.ts';
import { Blackboard, type Entry } from '../../../trees/blackboard.ts';
import { nodesOf } from '../../../trees/blueprint.ts';
import type { Mailbox, ReceivedMessage, SavedMailbox } from '../../../trees/mailbox.ts';
import type { Cursor } from '../../../trees/nodes/sequences.ts';
import type { TreeNode } from '../../../trees/tree-node.ts';
import { keyOf } from '../data/unknown.ts';
import { receivesOf } from './environment.ts';
import { SOME_TIME } from './manual-clock.ts';

type Entries = Readonly<Record<string, Entry | undefined>>;

/** A node that is not as a fresh one would be. */
interface SavedNode
  extends Pick<TreeNode, 'id' | 'status' | 'memory' | 'blame' | 'spent' | 'cutOff' | 'isTiming' | 'isHolding'> {
  readonly isSpent: boolean;
  readonly entries: Record<string, Entry> | undefined;
}

export interface SavedTree {
  readonly nodes: readonly SavedNode[];
  readonly entries: Record<string, Entry>;
  readonly mail: SavedMailbox;
}

/** One tree or clean-up of a robot. Saving and restoring it cost by what is under way in it, and not by its size. */
export class LiveTree {
  readonly root: TreeNode;
  readonly mailbox: Mailbox;
  readonly #nodes: ReadonlyMap<number, TreeNode>;
  /** The events that some node could take from the mailbox. */
  readonly #wanted: ReadonlySet<string | undefined>;
  /** The nodes that may remember something though they do not run. */
  readonly #lasting = new Set<TreeNode>();

  /** A clean-up shares the mailbox of the tree that it is `within`. */
  constructor(root: TreeNode, within?: LiveTree) {
    this.root = root;
    this.mailbox = root.host.mailbox as Mailbox;
    this.#nodes = new Map(nodesOf(root).map((node) => [node.id, node]));
    this.#wanted = within ? within.#wanted : new Set(receivesOf(nodesOf(root.blueprint)).map(({ event }) => event));
  }

  /** Call it for a node that may keep something when it stops running. */
  noteLasting(node: TreeNode): void {
    this.#lasting.add(node);
  }

  wants(event: string): boolean {
    return this.#wanted.has(event) || this.#wanted.has(undefined);
  }

  get running(): TreeNode[] {
    return activeIn(this.root).filter(({ status }) => status === 'running');
  }

  /** The messages in the mailbox that some node could take. */
  get letters(): ReceivedMessage[] {
    return this.mailbox.save().waiting.filter(({ event }) => this.wants(event));
  }

  save(): SavedTree {
    const nodes = new Map(activeIn(this.root).map((node) => [node, node.status]));
    for (const node of [...this.#lasting].sort((a, b) => a.id - b.id)) {
      if (nodes.has(node)) continue;
      const active = activeIn(node);
      if (active.length === 1 && isBlank(node)) this.#lasting.delete(node);
      else for (const each of active) nodes.set(each, each === node ? 'idle' : each.status);
    }
    return {
      nodes: [...nodes].map(([node, status]) => saveNode(node, status)),
      entries: this.root.blackboard.save(),
      mail: copyContainers({
        waiting: this.letters,
        unanswered: [...this.mailbox.unanswered.values()],
      }) as SavedMailbox,
    };
  }

  /** All of `saved` that decides what the tree will do. */
  describe({ nodes, mail }: SavedTree, ticketOf: (message: Message) => unknown): unknown {
    const { path, blackboard } = this.root;
    const bare = (letter: ReceivedMessage) => [
      letter.event,
      letter.from,
      letter.data,
      ticketOf(letter),
      letter.arrived < 0,
    ];
    return [
      path,
      nodes.map(({ id, status, memory, spent, isSpent, entries }) => [
        id,
        status,
        spent ?? isSpent,
        withoutCulprit(memory),
        entries && valuesOf(entries),
      ]),
      valuesOf(Object.fromEntries(blackboard.keys().map((key) => [key, blackboard.find(key)]))),
      mail.waiting.toSorted((a, b) => Number(a.event > b.event) - Number(a.event < b.event)).map(bare),
      mail.unanswered.map(bare),
    ];
  }

  /** Call it once all below the root is halted. Gives the leaves whose work is yet to be taken up again, by a tick. */
  restore({ nodes, entries, mail }: SavedTree): TreeNode[] {
    for (const node of this.#lasting) {
      node.forget();
      node.resetChildren();
      node.spent = undefined;
      node.inner?.restore(firstEntriesOf(node));
    }
    this.root.blackboard.restore(entries);
    this.mailbox.clear();
    this.mailbox.restore(copyContainers(mail) as SavedMailbox);
    return nodes.flatMap(({ id, memory, entries, isTiming, isHolding, isSpent, ...plain }) => {
      const node = this.#nodes.get(id) as TreeNode;
      Object.assign(node, plain, { memory: copyContainers(memory) });
      if (node.blueprint.definition.keepsMemory || entries) this.#lasting.add(node);
      if (entries) node.inner?.restore(entries);
      if (isTiming) node.startTimer(SOME_TIME);
      if (isSpent) node.branch.spend();
      if (!isHolding) return [];
      if (node.type === 'send' || (taskOf(node.blueprint) && memory === null)) return [node];
      // A `finally` takes hold again by itself. What the others hold is only a mark.
      if (node.type !== 'finally') node.hold(() => undefined);
      return [];
    });
  }
}

/** A node and those below it that are not idle. A sequence never looks at the children that it has passed. */
function activeIn(node: TreeNode, found: TreeNode[] = []): TreeNode[] {
  found.push(node);
  const at = node.blueprint.definition.stored && (node.memory as Cursor | undefined)?.currentChild;
  for (const child of at === undefined ? node.children : node.children.slice(at, at + 1))
    if (child.status !== 'idle') activeIn(child, found);
  return found;
}

function saveNode(node: TreeNode, status: TreeNode['status']): SavedNode {
  const { id, memory, blame, spent, cutOff, isTiming, isHolding } = node;
  const entries = status === 'running' || keepsEntries(node) ? node.inner?.save() : undefined;
  const isSpent = node.children.length === 0 && node.openBranch?.isSpent === true;
  return { id, status, memory: copyContainers(memory), blame, spent, cutOff, isTiming, isHolding, isSpent, entries };
}

/** Which node has failed decides nothing, and would only tell equal states apart. */
const withoutCulprit = (memory: unknown): unknown =>
  isRecord(memory) && isRecord(memory.blame) ? { ...memory, blame: memory.blame.reason } : memory;

/** Whether the blackboard of its subtree still matters once it has stopped. */
const keepsEntries = (node: TreeNode): boolean => !node.blueprint.scope?.startsBlank || node.isUnder('resumable');

const firstEntriesOf = ({ blueprint }: TreeNode): Record<string, Entry> => new Blackboard(blueprint.scope).save();

function isBlank(node: TreeNode): boolean {
  const { inner, memory, blueprint } = node;
  const hasEntries =
    inner && keepsEntries(node) && keyOf(valuesOf(inner.save())) !== keyOf(valuesOf(firstEntriesOf(node)));
  return !node.isTiming && !hasEntries && keyOf(memory) === keyOf(blueprint.definition.memory);
}

/** Without the count of writes, which only ever grows. */
const valuesOf = (entries: Entries): unknown =>
  Object.entries(entries)
    .filter(([, entry]) => entry?.value !== undefined || entry?.watched)
    .sort(([a], [b]) => Number(a > b) - Number(a < b))
    .map(([key, entry]) => [key, entry?.value, entry?.watched, entry?.type, entry && factsOf(entry)]);

interface Tested extends Entry {
  facts?: { readonly version: number; readonly answers: Readonly<Record<string, unknown>> };
}

/** How the tests of an entry's unknown value have come out since it was written. */
export const factsOf = ({ facts, version }: Tested): Readonly<Record<string, unknown>> | undefined =>
  facts?.version === version ? facts.answers : undefined;

export function addFact(entry: Tested, question: string, answer: unknown): void {
  const answers = Object.entries({ ...factsOf(entry), [question]: answer }).sort();
  entry.facts = { version: entry.version, answers: Object.fromEntries(answers) };
}

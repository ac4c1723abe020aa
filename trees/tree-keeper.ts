import { finalize, type Observable } from 'rxjs';
import { type Leftover, type Saved, Savepoint } from '../core/kernel/savepoint.ts';
import type { TaskScope } from '../core/kernel/task.ts';
import type { Blackboard, Entry } from './blackboard.ts';
import { nodesOf } from './blueprint.ts';
import type { Mailbox, SavedMailbox } from './mailbox.ts';
import type { Progress } from './node.ts';
import { resumeAfterHalt } from './nodes/finally.ts';
import { restoreProgress } from './progress.ts';
import type { TreeNode } from './tree-node.ts';

type Entries = Readonly<Record<string, Entry>>;

export interface SavedTree {
  readonly blackboard: Entries;
  readonly mailbox: SavedMailbox;
  readonly halted: readonly { readonly id: number; readonly grace: number; readonly saved: Saved }[];
}

interface CleanUp {
  /** Of the `finally` node's second child. */
  readonly id: number;
  readonly savepoint: Savepoint;
  /** The clean-up that it is a part of. */
  readonly owner: CleanUp | undefined;
  /** Its place in line, once it is halted or over. */
  rank?: number;
}

const LAST = Number.MAX_SAFE_INTEGER;

/** The key of the nodes' progress, below a tree's or a clean-up's savepoint. */
export const NODES = 'nodes';

/** Keeps one run of a tree in its savepoint: its nodes, blackboards and mailbox, and the clean-ups that run apart from it. */
export class TreeKeeper {
  readonly #savepoint: Savepoint;
  readonly #leftovers: Set<() => Leftover | undefined> | undefined;
  readonly #asLeftover: () => Leftover | undefined;
  readonly #cleanUps = new WeakMap<Observable<never>, CleanUp>();
  /** The clean-ups that go on after a halt, each with its grace. No node knows of them any more. */
  readonly #halted = new Map<CleanUp, number>();
  /** Those of the tree itself, by id. A clean-up runs on copies. */
  #nodes: ReadonlyMap<number, TreeNode> | undefined;
  readonly #owners = new WeakMap<Savepoint, CleanUp>();
  #resuming: Saved | undefined;
  #nextRank = 0;

  constructor(tree: string, scope: TaskScope, savepoint: Savepoint, blackboard: Blackboard, mailbox: Mailbox) {
    this.#savepoint = savepoint;
    this.#leftovers = scope.keeping?.leftovers;
    this.#asLeftover = () => (savepoint.isClosed ? { tree, path: scope.path, saved: savepoint.save() } : undefined);
    const before = savepoint.recall<SavedTree>();
    if (before) blackboard.restore(before.blackboard);
    if (before) mailbox.restore(before.mailbox);
    savepoint.keep(
      (): SavedTree => ({
        blackboard: blackboard.save(),
        mailbox: mailbox.save(),
        halted: [...this.#halted]
          .sort(([a], [b]) => byTurn(a, b))
          .map(([{ id, savepoint }, grace]) => ({ id, grace, saved: savepoint.save() })),
      }),
    );
  }

  /** Keeps the nodes of the tree, or of one of its clean-ups. Returns whether they have taken up earlier progress. */
  keepNodes(root: TreeNode, savepoint: Savepoint): boolean {
    const before = savepoint.recall<Progress>();
    if (before) restoreProgress(root, before, true);
    savepoint.keep(() => compact(root.save()));
    if (!this.#nodes) {
      this.#nodes = new Map(nodesOf(root).map((node) => [node.id, node]));
      this.#resumeHalted([...this.#nodes.values()]);
    }
    return before !== undefined;
  }

  /** Keeps a clean-up and its `view` of the blackboard. `start` is given the savepoint for its nodes. */
  keepCleanUp(
    id: number,
    view: Blackboard,
    above: Savepoint,
    start: (nodes: Savepoint) => Observable<never>,
  ): Observable<never> {
    const savepoint = this.#resuming ? new Savepoint(this.#resuming) : above.open(id);
    this.#resuming = undefined;
    view.adopt(savepoint.recall<Entries>() ?? {});
    savepoint.keep(() => view.saveApartFrom(this.#nodes?.get(id)?.blackboard));
    const cleanUp: CleanUp = { id, savepoint, owner: this.#owners.get(above) };
    const nodes = savepoint.open(NODES);
    const cleanUp$ = start(nodes).pipe(finalize(() => this.#leaveNode(cleanUp)));
    this.#owners.set(nodes, cleanUp);
    this.#cleanUps.set(cleanUp$, cleanUp);
    return cleanUp$;
  }

  /** From now until `work$` ends, a clean-up is kept though its node, and perhaps the whole tree, is halted. */
  outlive(work$: Observable<unknown>, cleanUp$: Observable<never>, grace: number): Observable<unknown> {
    const cleanUp = this.#cleanUps.get(cleanUp$);
    if (!cleanUp) return work$;
    this.#leaveNode(cleanUp);
    this.#halted.set(cleanUp, grace);
    this.#leftovers?.add(this.#asLeftover);
    return work$.pipe(
      finalize(() => {
        this.#halted.delete(cleanUp);
        if (this.#halted.size === 0) this.#leftovers?.delete(this.#asLeftover);
      }),
    );
  }

  #leaveNode(cleanUp: CleanUp): void {
    cleanUp.savepoint.close();
    cleanUp.rank ??= this.#nextRank++;
  }

  #resumeHalted(nodes: readonly TreeNode[]): void {
    for (const { id, grace, saved } of this.#savepoint.recall<SavedTree>()?.halted ?? []) {
      this.#resuming = saved;
      resumeAfterHalt(nodes.find(({ children }) => children[1]?.id === id) as TreeNode, grace);
    }
  }
}

/** Leaves out what a fresh node has anyway, which is most of a large tree. */
function compact({ children, ...own }: Progress): Progress {
  const isBlank = (child: Progress): boolean =>
    child.status === 'idle' && Object.keys(child).length === 2 && child.children.every((below) => below === null);
  const below = children
    .map((child) => child && compact(child))
    .map((child) => (child && isBlank(child) ? null : child));
  const given = Object.entries(own).filter(([, value]) => value !== undefined);
  return { ...(Object.fromEntries(given) as typeof own), children: below };
}

/** The order in which clean-ups get their turn. One that was halted inside another stands just ahead of that one. */
function byTurn(a: CleanUp, b: CleanUp): number {
  const ranksOf = ({ owner, rank = LAST }: CleanUp): number[] => [...(owner ? ranksOf(owner) : []), rank];
  const [ours, theirs] = [ranksOf(a), ranksOf(b)];
  const gaps = ours.slice(0, theirs.length).map((rank, depth) => rank - (theirs[depth] as number));
  return gaps.find(Boolean) ?? theirs.length - ours.length;
}

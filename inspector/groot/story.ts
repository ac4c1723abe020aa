import { FORCED } from '../../core/contracts/reports.ts';
import type { RunEvent } from '../../core/kernel/event-log.ts';
import type { NodeStatus, readStatuses } from '../../protocols/groot2.ts';
import type { RemoteNode, RemoteTree } from './tree.ts';

/** Turns what another program tells of its tree into the events of a run. */
export class Story {
  readonly tree: RemoteTree;
  /** How many changes of status it has told. */
  changes = 0;
  readonly #tell: (event: RunEvent) => void;
  readonly #nodes: ReadonlyMap<number, RemoteNode>;
  /** For each node that is running, the number of the change with which it began. */
  readonly #runs = new Map<number, number>();
  /** What the page shows of each node, which for an idle one is how it last ended. */
  readonly #shown = new Map<number, NodeStatus | 'halted'>();
  /** Each blackboard's entries, as JSON. */
  readonly #entries = new Map<string, Map<string, string>>();
  /** For each parent, which leaf under it has just failed. */
  readonly #reasons = new Map<number | undefined, string>();
  #forced = '{}';

  constructor(tree: RemoteTree, tell: (event: RunEvent) => void) {
    this.tree = tree;
    this.#tell = tell;
    this.#nodes = new Map(tree.nodes.map((node) => [node.uid, node]));
  }

  nodeOf(uid: number): RemoteNode | undefined {
    return this.#nodes.get(uid);
  }

  /** Tells one run of a node from the next, while it is running. */
  runOf(uid: number): number | undefined {
    return this.#runs.get(uid);
  }

  change(t: number, uid: number, status: NodeStatus): void {
    if (status !== 'idle') this.#show(t, uid, status);
    else if (this.#runs.has(uid)) this.#show(t, uid, 'halted');
  }

  /** Makes up for transitions that were missed. */
  catchUp(t: number, statuses: ReturnType<typeof readStatuses>): void {
    for (const [uid, { status, last }] of statuses) {
      const isHalted = status === 'idle' && (last === 'running' || (last === 'idle' && this.#runs.has(uid)));
      const due = isHalted ? 'halted' : last;
      if (due !== 'idle' && due !== this.#shown.get(uid)) this.#show(t, uid, due);
    }
  }

  /** For a tree that the program has left. */
  halt(t: number): void {
    for (const uid of this.#runs.keys()) this.#show(t, uid, 'halted');
  }

  #show(t: number, uid: number, status: Exclude<NodeStatus, 'idle'> | 'halted'): void {
    const node = this.#nodes.get(uid);
    if (!node) return;
    const { id, path, type, name = type, kind, parent } = node;
    this.#shown.set(uid, status);
    this.changes += 1;
    if (status === 'running') this.#runs.set(uid, this.changes);
    else this.#runs.delete(uid);
    const reason = status === 'failure' ? (this.#reasons.get(id) ?? `${name} failed`) : undefined;
    this.#reasons.delete(id);
    if (reason) this.#reasons.set(parent, reason);
    else if (status === 'success') this.#reasons.delete(parent);
    this.#tell({
      t,
      type: 'node',
      robot: this.tree.name,
      tree: '',
      id,
      path,
      name,
      isLeaf: kind === 'leaf',
      status,
      reason,
    });
  }

  /** Tells of the entries that differ from the last time. One that has gone is told as unset. */
  write(t: number, path: string, entries: Readonly<Record<string, unknown>>): void {
    const before = this.#entries.get(path) ?? new Map<string, string>();
    const now = new Map(Object.entries(entries).map(([key, value]) => [key, JSON.stringify(value)]));
    this.#entries.set(path, now);
    for (const key of new Set([...now.keys(), ...before.keys()]))
      if (now.get(key) !== before.get(key))
        this.#tell({ t, type: 'write', robot: this.tree.name, path, key, value: now.has(key) ? entries[key] : null });
  }

  /** Tells of the results that wait for their leaves, if they differ from the last time. */
  force(t: number, value: Readonly<Record<string, string>>): void {
    if (JSON.stringify(value) === this.#forced) return;
    this.#forced = JSON.stringify(value);
    this.#tell({ t, type: 'report', robot: this.tree.name, path: '', name: FORCED, value });
  }

  note(t: number, text: string): void {
    this.#tell({ t, type: 'note', robot: this.tree.name, path: '', level: 'warning', text });
  }
}

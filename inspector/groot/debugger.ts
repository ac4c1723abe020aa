import type { Breakpoint, ControlState, OperatorCommand } from '../../core/kernel/operator-command.ts';
import type { GrootClient } from './client.ts';
import type { Story } from './story.ts';

/** A hook before a node's tick, which holds the tree until it is unlocked. */
const BLOCKING = { enabled: true, mode: 0, once: false, desired_status: 'SKIPPED', position: 0 };

/**
 * Pauses, breakpoints and forced results, for one attachment. Each is a hook that holds the tree at every tick of its node,
 * and what to do is decided there: so a breakpoint pauses only on entry, as ours do.
 */
export class Debugger {
  readonly #client: GrootClient;
  readonly #story: Story;
  readonly #hooked = new Set<number>();
  readonly #forces = new Map<number, 'success' | 'failure'>();
  breakpoints: readonly Breakpoint[];
  /** The node at which the tree is held, and whether it is to stay there. */
  #held: { readonly uid: number; readonly hit: Breakpoint | undefined; stays: boolean } | undefined;
  /** It pauses before the next tick of the tree, once the story has told this many changes. */
  #pausesFrom: number | undefined;

  constructor(client: GrootClient, story: Story, breakpoints: readonly Breakpoint[]) {
    this.#client = client;
    this.#story = story;
    this.breakpoints = breakpoints;
  }

  get control(): ControlState {
    const { stays = false, hit } = this.#held ?? {};
    return { isPaused: stays, speed: 1, breakpoints: this.breakpoints, hit: stays ? hit : undefined };
  }

  /** The results that wait for their leaves, by path. */
  get forced(): Record<string, string> {
    const pathOf = (wanted: number) => this.#story.tree.nodes.find(({ uid }) => uid === wanted)?.path;
    return Object.fromEntries([...this.#forces].map(([uid, result]) => [pathOf(uid), result]));
  }

  /** Takes effect at the next `apply`. Throws to refuse the command. */
  command(command: OperatorCommand): void {
    if (!this.#client.hearsHits)
      throw new Error(
        "The publisher's second port, one above the first, cannot be reached, so a pause would go unseen.",
      );
    if (command.type === 'breakpoints') this.breakpoints = command.breakpoints;
    else if (command.type === 'force') this.#force(command, command.result);
    else if (command.type === 'pause') this.#pausesFrom = this.#held?.stays ? undefined : 0;
    else if (command.type === 'step' || command.type === 'resume') {
      this.#pausesFrom = command.type === 'step' ? this.#story.changes + 1 : undefined;
      if (this.#held) this.#held.stays = false;
    } else throw new Error('A BehaviorTree.CPP program takes no such command.');
  }

  #force(leaf: Breakpoint, result: 'success' | 'failure' | null): void {
    const uid = this.#uidOf(leaf);
    if (uid === undefined) throw new Error('That node is not in the tree that is running.');
    if (result) this.#forces.set(uid, result);
    else this.#forces.delete(uid);
  }

  #uidOf({ robot, path }: Breakpoint): number | undefined {
    const { name, nodes } = this.#story.tree;
    return robot === name ? nodes.find((node) => node.path === path)?.uid : undefined;
  }

  /** The story must be up to date. A hook of another client's is left to that client. */
  reach(uid: number): void {
    if (!this.#hooked.has(uid)) return;
    const isEntered = this.#story.statusOf(uid) !== 'running';
    const hit = isEntered ? this.breakpoints.find((breakpoint) => this.#uidOf(breakpoint) === uid) : undefined;
    const isPause = uid === this.#root && this.#story.changes >= (this.#pausesFrom ?? Number.POSITIVE_INFINITY);
    this.#held = { uid, hit, stays: isPause || hit !== undefined };
    if (this.#held.stays) this.#pausesFrom = undefined;
  }

  get #root(): number | undefined {
    return this.#story.tree.nodes[0]?.uid;
  }

  /** Gives the publisher the hooks that are wanted, and then lets a held tree go on if it may. */
  async apply(): Promise<void> {
    const held = this.#held;
    const isLeaving = held !== undefined && (!held.stays || !this.#client.hearsHits);
    const result = isLeaving ? this.#forces.get(held.uid) : undefined;
    if (isLeaving) this.#forces.delete(held.uid);
    const uids = [...this.breakpoints.map((it) => this.#uidOf(it)), ...this.#forces.keys()];
    if (this.#pausesFrom !== undefined) uids.push(this.#root);
    const wanted = new Set(this.#client.hearsHits ? uids.filter((uid) => uid !== undefined) : []);

    for (const uid of wanted) {
      if (this.#hooked.has(uid)) continue;
      this.#hooked.add(uid);
      await this.#client.ask('insertHook', JSON.stringify({ ...BLOCKING, uid }));
    }
    // Removing the hook at which the tree is held would let it go on.
    for (const uid of [...this.#hooked].filter((other) => !wanted.has(other) && other !== held?.uid)) {
      this.#hooked.delete(uid);
      await this.#client.ask('removeHook', JSON.stringify({ uid, position: 0 }));
    }
    if (!isLeaving) return;
    const { uid } = held;
    this.#held = undefined;
    if (!wanted.has(uid)) this.#hooked.delete(uid);
    const desired = result?.toUpperCase() ?? 'SKIPPED';
    await this.#client.ask(
      'unlock',
      JSON.stringify({ uid, position: 0, desired_status: desired, remove_when_done: !wanted.has(uid) }),
    );
  }
}

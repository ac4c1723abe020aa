import type { Breakpoint, ControlState, OperatorCommand } from '../../core/kernel/operator-command.ts';
import { blockingHook, readBlockingHooks } from '../../protocols/groot2.ts';
import type { GrootClient } from './client.ts';
import type { Story } from './story.ts';

interface Force {
  readonly path: string;
  readonly result: 'success' | 'failure';
  /** The run of its leaf that it is for, if one was under way. */
  readonly run: number | undefined;
}

/**
 * Pauses, breakpoints and forced results, for one attachment. Each is a hook that holds the tree at every tick of its node,
 * and what to do is decided there: so a breakpoint pauses only on entry, as ours do.
 */
export class Debugger {
  readonly #client: GrootClient;
  readonly #story: Story;
  /** Its own hooks. One that is leaving removes itself, once it has given its result. */
  readonly #hooks = new Map<number, 'staying' | 'leaving'>();
  readonly #forces = new Map<number, Force>();
  breakpoints: readonly Breakpoint[];
  /** The paths at which another client's hooks can hold the tree. */
  foreign: readonly string[] = [];
  /** The node at which the tree is held, and whether it is to stay there. */
  #held: { readonly uid: number; readonly hit: Breakpoint | undefined; stays: boolean } | undefined;
  /** It pauses before the next tick of the tree, once the story has told this many changes. */
  #pausesFrom: number | undefined;

  constructor(client: GrootClient, story: Story, breakpoints: readonly Breakpoint[]) {
    this.#client = client;
    this.#story = story;
    this.breakpoints = breakpoints;
  }

  /** A tree that is idle may not tick for hours, so it counts as paused once its next tick would be held. */
  get control(): ControlState {
    const { stays = false, hit } = this.#held ?? {};
    const isPaused = stays || this.#pausesFrom === 0;
    return { isPaused, speed: 1, breakpoints: this.breakpoints, hit: stays ? hit : undefined };
  }

  /** The results that wait for their leaves, by path. */
  get forced(): Record<string, string> {
    return Object.fromEntries([...this.#forces.values()].map(({ path, result }) => [path, result]));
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

  #force(leaf: Breakpoint, result: Force['result'] | null): void {
    const uid = this.#uidOf(leaf);
    if (uid === undefined) throw new Error('That node is not in the tree that is running.');
    if (result) this.#forces.set(uid, { path: leaf.path, result, run: this.#story.runOf(uid) });
    else this.#forces.delete(uid);
  }

  #uidOf({ robot, path }: Breakpoint): number | undefined {
    const { name, nodes } = this.#story.tree;
    return robot === name ? nodes.find((node) => node.path === path)?.uid : undefined;
  }

  /** The story must be up to date. A hook of another client's is left to that client. */
  reach(uid: number): void {
    if (this.#hooks.get(uid) !== 'staying') return;
    const isEntered = this.#story.runOf(uid) === undefined;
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
    await this.#takeStock();
    if (!this.#client.hearsHits) return;
    for (const [uid, { run }] of this.#forces)
      if (run !== undefined && run !== this.#story.runOf(uid)) this.#forces.delete(uid);
    const held = this.#held;
    const isLeaving = held !== undefined && !held.stays;
    const result = isLeaving ? this.#forces.get(held.uid)?.result : undefined;
    if (isLeaving) this.#forces.delete(held.uid);
    const uids = [...this.breakpoints.map((it) => this.#uidOf(it)), ...this.#forces.keys()];
    if (this.#pausesFrom !== undefined) uids.push(this.#root);
    const wanted = new Set(uids.filter((uid) => uid !== undefined));

    for (const uid of wanted) {
      if (this.#hooks.has(uid)) continue;
      this.#hooks.set(uid, 'staying');
      await this.#client.ask('insertHook', blockingHook(uid));
    }
    for (const [uid, hook] of this.#hooks) {
      // Removing the hook at which the tree is held would let it go on.
      if (wanted.has(uid) || uid === held?.uid || hook === 'leaving') continue;
      this.#hooks.delete(uid);
      await this.#client.ask('removeHook', JSON.stringify({ uid, position: 0 }));
    }
    if (!isLeaving) return;
    const { uid } = held;
    this.#held = undefined;
    if (!wanted.has(uid)) this.#hooks.set(uid, 'leaving');
    const desired = result?.toUpperCase() ?? 'SKIPPED';
    await this.#client.ask(
      'unlock',
      JSON.stringify({ uid, position: 0, desired_status: desired, remove_when_done: !wanted.has(uid) }),
    );
  }

  /** Any other client can add hooks, or take these away and so end a pause. */
  async #takeStock(): Promise<void> {
    const blocking = readBlockingHooks(await this.#client.ask('hooks'));
    for (const uid of this.#hooks.keys()) if (!blocking.has(uid)) this.#hooks.delete(uid);
    if (this.#held && !blocking.has(this.#held.uid)) this.#held = undefined;
    this.foreign = [...blocking].flatMap((uid) => (this.#hooks.has(uid) ? [] : (this.#story.nodeOf(uid)?.path ?? [])));
  }
}

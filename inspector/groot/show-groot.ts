import { setTimeout as sleep } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import { distinctUntilChanged, map, type Observable, startWith } from 'rxjs';
import type * as ZeroMq from 'zeromq';
import { messageOf } from '../../core/files/problem.ts';
import type { Breakpoint, OperatorCommand } from '../../core/kernel/operator-command.ts';
import { Feed } from '../server/feed.ts';
import { type Address, GrootClient, Lost } from './client.ts';
import { Debugger } from './debugger.ts';
import { Poller } from './poll.ts';
import { Story } from './story.ts';
import { describeRemote, readRemoteTree } from './tree.ts';

/** Seconds between two requests for the statuses, and between two tries to attach. */
const [POLL, RETRY] = [0.025, 0.25];
/** A program may load one tree after another, as Nav2 does. So many stay on show, to rewind. */
const MOST_TREES = 3;
const TOO_OLD = 'Before BehaviorTree.CPP 4.3.2 a hook could abort the program, so this one can only be watched.';

/** Shows a running BehaviorTree.CPP program, through its deaths and restarts. */
export class GrootStage {
  readonly feed: Feed;
  readonly #zeromq: typeof ZeroMq;
  readonly #address: Address;
  readonly #name: string;
  /** By their XML, the newest last. */
  readonly #stories = new Map<string, Story>();
  readonly #began = performance.now();
  readonly #done: Promise<void>;
  #breakpoints: readonly Breakpoint[] = [];
  #publisher: string | undefined;
  #treeCount = 0;
  #wake = new AbortController();
  #isClosed = false;

  constructor(zeromq: typeof ZeroMq, address: Address) {
    this.#zeromq = zeromq;
    this.#address = address;
    this.#name = `${address.host}:${address.port}`;
    const outage = `Waiting for a Groot2Publisher at ${this.#name}. Check that the program runs, and has one on that port.`;
    this.feed = new Feed({ source: 'groot', description: describeRemote(this.#name, []), isForeign: true, outage });
    this.#done = this.#keepAttached();
  }

  /** How things stand, in a sentence, and then each change of that. */
  get news$(): Observable<string> {
    const { feed } = this;
    const standing = (): string =>
      feed.status.control?.isPaused
        ? 'The tree is paused. Resume it on the page, or press Ctrl-C.'
        : 'The tree is free to run.';
    return feed.changed$.pipe(
      startWith(true),
      map(() => feed.status.outage || feed.status.warning || standing()),
      distinctUntilChanged(),
    );
  }

  /** Leaves the program with no hook, so a paused tree goes on. */
  close(): Promise<void> {
    this.#isClosed = true;
    this.#wake.abort();
    return this.#done;
  }

  get #now(): number {
    return (performance.now() - this.#began) / 1000;
  }

  async #rest(seconds: number): Promise<void> {
    await sleep(seconds * 1000, undefined, { signal: this.#wake.signal }).catch(() => undefined);
    this.#wake = new AbortController();
  }

  async #keepAttached(): Promise<void> {
    while (!this.#isClosed) {
      const hits: number[] = [];
      const client = new GrootClient(this.#zeromq, this.#address, (uid) => {
        hits.push(uid);
        this.#wake.abort();
      });
      await this.#follow(client, hits).catch((error) => this.#noteOutage(error));
      client.close();
      if (!this.#isClosed) await this.#rest(RETRY);
    }
  }

  #noteOutage(error: unknown): void {
    this.feed.command = undefined;
    for (const story of this.#stories.values()) story.force(this.feed.now, {});
    if (error instanceof Lost && this.feed.status.outage) return;
    const what =
      error instanceof Lost
        ? 'does not answer. This is what it last told'
        : `cannot be followed: ${messageOf(error).replace(/\.$/, '')}`;
    this.feed.update({ outage: `The program at ${this.#name} ${what}.` });
  }

  async #follow(client: GrootClient, hits: number[]): Promise<void> {
    // Any request wakes the hooks that a client has left behind, and they would hold the tree up unseen.
    await client.ask('removeAllHooks');
    const story = this.#storyOf(new TextDecoder().decode(await client.ask('tree')));
    if (this.#publisher !== undefined)
      story.note(
        this.#now,
        client.publisher === this.#publisher ? 'it answers again' : 'it has restarted, or loaded a tree',
      );
    this.#publisher = client.publisher;
    const poller = new Poller(client, story, this.feed, () => this.#now);
    await poller.start();
    const hooks = new Debugger(client, story, this.#breakpoints);
    this.feed.command = (command) => this.#obey(command, poller.isRecording ? hooks : undefined);

    while (!this.#isClosed) {
      const hit = hits.splice(0).at(-1);
      await poller.poll();
      if (hit !== undefined) hooks.reach(hit);
      if (poller.isRecording) await hooks.apply();
      story.force(this.feed.now, hooks.forced);
      this.#show(hooks);
      await this.#rest(POLL);
    }
    await client.ask('removeAllHooks');
  }

  #obey(command: OperatorCommand, hooks: Debugger | undefined): void {
    if (!hooks) throw new Error(TOO_OLD);
    hooks.command(command);
    this.#breakpoints = hooks.breakpoints;
    if (command.type === 'force') this.feed.add({ t: this.feed.now, type: 'operator', command });
    this.#wake.abort();
  }

  #show({ control, foreign: [path] }: Debugger): void {
    const warning = path
      ? `Another client has a breakpoint at ${path}, and a pause there does not show here. Restart the inspector to remove it.`
      : '';
    const change = { control, warning, outage: '' };
    if (!isDeepStrictEqual({ ...this.feed.status, ...change }, this.feed.status)) this.feed.update(change);
  }

  #storyOf(xml: string): Story {
    const story = this.#stories.get(xml) ?? this.#newStory(xml);
    for (const other of this.#stories.values()) if (other !== story) other.halt(this.#now);
    this.#stories.delete(xml);
    this.#stories.set(xml, story);
    for (const old of [...this.#stories.keys()].slice(0, -MOST_TREES)) this.#stories.delete(old);
    const trees = [...this.#stories.values()].map(({ tree }) => tree).reverse();
    this.feed.update({ description: describeRemote(this.#name, trees) });
    return story;
  }

  #newStory(xml: string): Story {
    const tree = readRemoteTree(xml, this.#name);
    const name = ++this.#treeCount === 1 ? tree.name : `${tree.name} #${this.#treeCount}`;
    return new Story({ ...tree, name }, (event) => this.feed.add(event));
  }
}

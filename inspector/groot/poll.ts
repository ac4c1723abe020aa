import { clamp } from '../../algorithms/numbers.ts';
import { messageOf } from '../../core/files/problem.ts';
import { MOST_TRANSITIONS, readStatuses, readTransitions, type Transition } from '../../protocols/groot2.ts';
import type { Feed } from '../server/feed.ts';
import { readBlackboards } from './blackboards.ts';
import { type GrootClient, Lost, Refused } from './client.ts';
import type { Story } from './story.ts';

/** Seconds between two requests for the blackboards, and between two warnings of the same trouble. */
const [BLACKBOARD_POLL, WARNING_PERIOD] = [0.25, 10];

/** Keeps a story up to date, for one attachment. */
export class Poller {
  /** Before 4.3.2 nothing is recorded, and only the statuses tell what happens. */
  isRecording = false;
  readonly #client: GrootClient;
  readonly #story: Story;
  readonly #feed: Feed;
  readonly #now: () => number;
  #start = 0;
  #blackboardsAt = Number.NEGATIVE_INFINITY;
  readonly #warnedAt = new Map<string, number>();

  /** `now` is the feed's clock. */
  constructor(client: GrootClient, story: Story, feed: Feed, now: () => number) {
    this.#client = client;
    this.#story = story;
    this.#feed = feed;
    this.#now = now;
  }

  async start(): Promise<void> {
    this.isRecording = await this.#client.ask('record', 'start').then(
      () => true,
      (error) => (error instanceof Refused ? false : Promise.reject(error)),
    );
    this.#start = this.#now();
  }

  async poll(): Promise<void> {
    const statuses = readStatuses(await this.#client.ask('statuses'));
    const asked = this.#now();
    const transitions = this.isRecording ? [...readTransitions(await this.#client.ask('transitions'))] : [];
    // The two clocks drift apart, but each transition has happened since the last request.
    const timeOf = ({ microseconds }: Transition): number =>
      clamp(this.#start + microseconds / 1e6, this.#feed.now, this.#now());
    if (transitions.length >= MOST_TRANSITIONS)
      this.#warn('the tree changes faster than it can tell, so transitions are missing');
    // A transition is newer than the statuses. For the other nodes they make up for what was dropped, or taken by another client.
    for (const { uid } of transitions) statuses.delete(uid);
    this.#story.catchUp(transitions[0] ? timeOf(transitions[0]) : asked, statuses);
    for (const transition of transitions) this.#story.change(timeOf(transition), transition.uid, transition.status);
    this.#feed.add({ t: Math.max(asked, this.#feed.now), type: 'timer' });
    if (asked - this.#blackboardsAt < BLACKBOARD_POLL) return;
    this.#blackboardsAt = asked;
    await this.#pollBlackboards().catch((error) => {
      if (error instanceof Lost) throw error;
      this.#warn(`its blackboards cannot be read: ${messageOf(error)}`);
    });
  }

  async #pollBlackboards(): Promise<void> {
    const { blackboards } = this.#story.tree;
    const reply = await this.#client.ask('blackboards', [...blackboards.keys()].join(';'));
    for (const [path, entries] of readBlackboards(reply, blackboards)) this.#story.write(this.#feed.now, path, entries);
  }

  #warn(text: string): void {
    const { now } = this.#feed;
    if (now - (this.#warnedAt.get(text) ?? Number.NEGATIVE_INFINITY) < WARNING_PERIOD) return;
    this.#warnedAt.set(text, now);
    this.#story.note(now, text);
  }
}

import type { RunEvent } from '../../core/kernel/event-log.ts';
import type { Breakpoint, ControlState, OperatorCommand } from '../../core/kernel/operator-command.ts';
import { isWithin } from '../diagram/captions.ts';
import type { Feed } from './feed.ts';

const ACTS_AT_ONCE: readonly OperatorCommand['type'][] = ['send', 'force'];

const isAbout = (event: RunEvent, { robot, path }: Breakpoint): boolean =>
  (event.type === 'state' || event.type === 'task') && event.robot === robot && event.path === path;
const shows = (event: RunEvent, point: Breakpoint): boolean =>
  event.type === 'state' &&
  isAbout(event, point) &&
  event.state.split(', ').some((name) => isWithin(name, point.state ?? ''));

/**
 * A run pauses only between two instants, by when a state that ends at once is over. This keeps what follows such a
 * state's breakpoint from the pages, so that they show the run as it was there, and lets them step through the rest.
 */
export class HoldBack {
  readonly #feed: Feed;
  readonly #held: RunEvent[] = [];
  /** The breakpoints that this pause has met. The pages are at the first. */
  #hits: Breakpoint[] = [];
  #control: ControlState | undefined;

  constructor(feed: Feed) {
    this.#feed = feed;
  }

  hear(event: RunEvent): void {
    if (event.type === 'operator' && ACTS_AT_ONCE.includes(event.command.type) && this.#hits.length > 0)
      this.#release();
    const [at] = this.#hits;
    const leaves = at?.state !== undefined && isAbout(event, at) && !shows(event, at);
    if (!leaves && this.#held.length === 0) this.#feed.add(event);
    else if (this.#held.push(event) === 1) this.#show();
  }

  follow(control: ControlState): void {
    const { hit, isPaused } = control;
    if (hit && hit !== this.#control?.hit)
      this.#hits = this.#held.length > 0 || this.#hits[0]?.state ? [...this.#hits, hit] : [hit];
    this.#control = control;
    if (isPaused) this.#show();
    else this.#release();
  }

  /** Moves on within the instant, if a command leads no further. Returns whether it has. */
  obey({ type }: OperatorCommand): boolean {
    if (type !== 'step' && type !== 'resume') return false;
    const later = this.#hits.slice(1);
    const index = this.#held.findIndex((event) =>
      type === 'step' ? event.type === 'state' : later.some((hit) => shows(event, hit)),
    );
    const next = this.#held[index];
    if (next?.type !== 'state') return false;
    const { robot, path, state } = next;
    const at = later.find((hit) => shows(next, hit)) ?? { robot, path, state: state.split(', ')[0] };
    this.#hits = [at, ...later.filter((hit) => hit !== at)];
    for (const event of this.#held.splice(0, index + 1)) this.#feed.add(event);
    for (const event of this.#held.splice(0)) this.hear(event);
    this.#show();
    return true;
  }

  #release(): void {
    this.#hits = [];
    for (const event of this.#held.splice(0)) this.#feed.add(event);
    this.#show();
  }

  #show(): void {
    const control = this.#control && { ...this.#control, hit: this.#hits[0] };
    this.#feed.update({ control, isHeldBack: this.#held.length > 0 });
  }
}

import type { RunEvent } from '../../core/kernel/event-log.ts';
import type { Breakpoint, ControlState, OperatorCommand } from '../../core/kernel/operator-command.ts';
import { isWithin } from '../diagram/captions.ts';
import type { Feed } from './feed.ts';

const ACTS_AT_ONCE: readonly OperatorCommand['type'][] = ['send', 'force'];

const isAt = (event: RunEvent, { robot, path }: Breakpoint): boolean =>
  'path' in event && 'robot' in event && event.robot === robot && event.path === path;
const isAbove = (node: Breakpoint, { robot, path }: Breakpoint): boolean =>
  node.robot === robot && path.startsWith(`${node.path}/`);
const shows = (event: RunEvent, point: Breakpoint): boolean =>
  isAt(event, point) &&
  (event.type === 'state'
    ? event.state.split(', ').some((name) => point.state !== undefined && isWithin(name, point.state))
    : event.type === 'node' && point.state === undefined);

/** Where a step can stop: at a state, or at a leaf that is ticked. */
function stopAt(event: RunEvent): Breakpoint | undefined {
  if (event.type === 'state') return { robot: event.robot, path: event.path, state: event.state.split(', ')[0] };
  const isTicked = event.type === 'node' && event.isLeaf && event.status !== 'halted' && event.status !== 'skipped';
  return isTicked ? { robot: event.robot, path: event.path } : undefined;
}

/**
 * A run pauses only between two instants, by when a state or node that ends at once is over. This keeps what follows
 * its breakpoint from the pages, so that they show the run as it was there, and lets them step through the rest.
 */
export class HoldBack {
  readonly #feed: Feed;
  readonly #held: RunEvent[] = [];
  /** The breakpoints that this pause has met. The pages are at the first. */
  #hits: Breakpoint[] = [];
  /** The last node that the pages were told of, if it has its result. A run pauses only after telling of a node. */
  #ended: RunEvent | undefined;
  #control: ControlState | undefined;

  constructor(feed: Feed) {
    this.#feed = feed;
  }

  hear(event: RunEvent): void {
    if (event.type === 'operator' && ACTS_AT_ONCE.includes(event.command.type) && this.#hits.length > 0)
      this.#release();
    const [at] = this.#hits;
    if (at && (this.#held.length > 0 || this.#leaves(event, at))) this.#hold(event, at);
    else this.#pass(event);
  }

  #hold(event: RunEvent, at: Breakpoint): void {
    if (this.#held.push(event) === 1) this.#show();
    // A node tells that it is running only after its children have been ticked.
    if (event.type === 'node' && event.status === 'running' && isAbove(event, at)) this.#feed.add(event);
  }

  #leaves(event: RunEvent, at: Breakpoint): boolean {
    if (at.state === undefined) return this.#ended !== undefined && isAt(this.#ended, at) && !isAt(event, at);
    return (event.type === 'state' || event.type === 'task') && isAt(event, at) && !shows(event, at);
  }

  #pass(event: RunEvent): void {
    if (event.type === 'node') this.#ended = event.status === 'running' ? undefined : event;
    this.#feed.add(event);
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
      type === 'step' ? stopAt(event) : later.some((hit) => shows(event, hit)),
    );
    const next = this.#held[index];
    const at = next && (later.find((hit) => shows(next, hit)) ?? stopAt(next));
    if (!at) return false;
    this.#hits = [at, ...later.filter((hit) => hit !== at)];
    for (const event of this.#held.splice(0, index + 1)) this.#pass(event);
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

import type { EventLog } from '../core/event-log.ts';
import type { Contact } from './space.ts';

/** Seconds. Two things that touch again sooner than this are still in the same collision. */
const SAME_COLLISION = 0.5;

/** Counts collisions, and notes the start of each on the log. */
export class Collisions {
  count = 0;
  readonly #log: EventLog;
  readonly #lastTouch = new Map<string, number>();

  constructor(log: EventLog) {
    this.#log = log;
  }

  note(contacts: readonly Contact[], time: number): void {
    for (const { mover, other } of contacts) {
      const struck = other.body?.name ?? other.solid.name;
      const pair = JSON.stringify([mover.name, struck].sort());
      const isNew = time - (this.#lastTouch.get(pair) ?? -Infinity) > SAME_COLLISION;
      this.#lastTouch.set(pair, time);
      if (!isNew) continue;
      this.count += 1;
      const robot = (mover.heldBy ?? mover).name;
      this.#log.add({ type: 'note', robot, path: 'world', level: 'warning', text: `has run into ${struck}` });
    }
  }
}

import { OPERATOR } from '../../core/contracts/link.ts';
import type { RunEvent } from '../../core/kernel/event-log.ts';
import type { StoredEvent } from '../../recording/header.ts';
import type { Reel } from '../../recording/read-series.ts';
import { isCompared } from './compared-events.ts';

const INPUTS: ReadonlySet<RunEvent['type']> = new Set([
  ...(['timer', 'fault', 'refusal', 'calendar', 'answer', 'saved'] as const),
  ...(['operator', 'lock', 'foul', 'restart', 'abort'] as const),
]);

export function isInput(event: RunEvent): boolean {
  if (event.type === 'sample') return !event.derived;
  if (event.type === 'message') return event.phase === 'delivered' && event.message.to !== OPERATOR;
  return INPUTS.has(event.type);
}

/** A recording's inputs and compared events, in their one order. If the file turns out to be damaged, it ends there. */
export class Tape {
  next: StoredEvent | undefined;
  /** What reading the file has thrown. */
  error: unknown;
  readonly #events: Iterator<StoredEvent, void>;
  readonly #shown: (event: StoredEvent) => StoredEvent;

  constructor(recording: Reel, shown: (event: StoredEvent) => StoredEvent) {
    this.#shown = shown;
    this.#events = recording.all();
    this.advance();
  }

  advance(): void {
    try {
      do this.next = this.#events.next().value ?? undefined;
      while (this.next && !isCompared(this.next) && !isInput(this.next));
      this.next &&= this.#shown(this.next);
    } catch (error) {
      this.next = undefined;
      this.error = error;
    }
  }
}

import type { RunEvent } from '../../core/event-log.ts';
import { History } from '../model/history.ts';
import { Journal } from '../model/journal.ts';
import type { Density, Span, ToPage } from '../model/protocol.ts';

/** All the events that one connection has brought. */
export class Knowledge {
  readonly sparse = new History();
  readonly journal = new Journal();
  dense = new History();
  /** For a recording: the times that `dense` serves for. */
  window: Span | undefined;
  readonly horizons: Record<Density, number> = { sparse: 0, dense: 0 };
  now = 0;

  take({ density, events, horizon, now }: Extract<ToPage, { type: 'events' }>): void {
    for (const event of events) this[density].add(event);
    if (density === 'sparse') for (const event of events) this.journal.add(event);
    this.now = now;
    if (horizon === this.horizons[density]) return;
    this.horizons[density] = horizon;
    this[density].forgetBefore(horizon);
    if (density === 'sparse') this.journal.forgetBefore(horizon);
  }

  takeWindow(events: readonly RunEvent[], span: Span): void {
    this.dense = new History();
    this.window = span;
    for (const event of events) this.dense.add(event);
  }
}

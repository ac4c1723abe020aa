import type { Density } from '../../core/contracts/channels.ts';
import type { RunEvent } from '../../core/kernel/event-log.ts';
import { History } from '../model/history.ts';
import { Journal } from '../model/journal.ts';
import type { Span, Update } from '../model/protocol.ts';

/** All the events that one connection has brought. */
export class Knowledge {
  readonly sparse = new History();
  readonly journal = new Journal();
  dense = new History();
  /** For a recording: the times that `dense` serves for. */
  window: Span | undefined;
  readonly horizons: Record<Density, number> = { sparse: 0, dense: 0 };
  now = 0;

  take(update: Update): void {
    this.now = update.now;
    for (const event of update.sparse.events) this.journal.add(event);
    for (const density of ['sparse', 'dense'] as const) {
      const { events, horizon } = update[density];
      for (const event of events) this[density].add(event);
      if (horizon === this.horizons[density]) continue;
      this.horizons[density] = horizon;
      this[density].forgetBefore(horizon);
      if (density === 'sparse') this.journal.forgetBefore(horizon);
    }
  }

  takeWindow(events: readonly RunEvent[], span: Span): void {
    this.dense = new History();
    this.window = span;
    for (const event of events) this.dense.add(event);
  }
}

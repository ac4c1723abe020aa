import { channelOf } from '../../core/contracts/channels.ts';
import { FORCED, QUESTION } from '../../core/contracts/reports.ts';
import type { RunEvent } from '../../core/kernel/event-log.ts';

/** Seconds. A watched process reports each second, so after a longer silence some of its log may be missing. */
const LONGEST_GAP = 2;

/** The log of one process of a team, put on the inspector's clock. */
export class ProcessLog {
  readonly here: readonly string[];
  readonly #latest = new Map<string, RunEvent>();
  /** The time that each sensor's last sample was given. */
  readonly #sampledAt = new Map<string, number>();
  /** What to add to its times. The report that came quickest tells it best. */
  #offset = Number.POSITIVE_INFINITY;
  #wholeUntil = 0;

  constructor(here: readonly string[]) {
    this.here = here;
  }

  /** Whether nothing has been missed. If something has, the process must tell again how things stand. */
  isWhole(now: number): boolean {
    return now < this.#wholeUntil;
  }

  interrupt(): void {
    this.#wholeUntil = 0;
  }

  /** The news in a report, which it sent at its own time `sent`. `isSummary`: it tells how things stand. */
  take(events: readonly RunEvent[], sent: number, now: number, isSummary: boolean): RunEvent[] {
    this.#offset = Math.min(this.#offset, now - sent);
    if (isSummary || this.isWhole(now)) this.#wholeUntil = now + LONGEST_GAP;
    const isKnown = (event: RunEvent): boolean =>
      JSON.stringify(this.#latest.get(channelOf(event))) === JSON.stringify(event);
    const news = events.filter((event) => !(isSummary && isKnown(event)));
    for (const event of news) this.#latest.set(channelOf(event), event);
    return news.map((event) => ({ ...event, t: this.#timeOf(event, now) }));
  }

  /** Samples are never postponed, so each sensor's are kept in order here, as the offset improves. */
  #timeOf(event: RunEvent, now: number): number {
    const t = Math.min(event.t + this.#offset, now);
    if (event.type !== 'sample') return t;
    const inOrder = Math.max(t, this.#sampledAt.get(channelOf(event)) ?? t);
    this.#sampledAt.set(channelOf(event), inOrder);
    return inOrder;
  }

  /** Ends what it had under way, since a process that has died did not say so. */
  closings(t: number): RunEvent[] {
    return [...this.#latest.values()].flatMap((event): RunEvent | [] => {
      if (event.type === 'node' && event.status === 'running') return { ...event, t, status: 'halted' };
      if (event.type === 'task' && event.phase === 'started') return { ...event, t, phase: 'halted' };
      if (event.type === 'report' && event.name === FORCED) return { ...event, t, value: {} };
      if (event.type === 'command')
        return { type: 'stop', t, robot: event.robot, actuator: event.actuator, cause: 'release' };
      return event.type === 'lease' && event.holder ? { ...event, t, holder: null } : [];
    });
  }
}

/** An event that is shown later than it happened. A question has that much less time left, and a sample keeps its age. */
export function postponed(event: RunEvent, t: number): RunEvent {
  if (event.type === 'sample') return event;
  if (event.type !== 'report' || event.name !== QUESTION) return { ...event, t };
  const question = Object(event.value);
  return { ...event, t, value: { ...question, within: question.within - (t - event.t) } };
}

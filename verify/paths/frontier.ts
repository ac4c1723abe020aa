import { asJson } from './path.ts';
import type { Prediction, Situation } from './prediction.ts';

/**
 * The situations that a search has yet to go on from. A counter or a stored text makes them endless, so three queues
 * take turns: situations near a new goal, those with a value that is new to their state, and the rest.
 */
export class Frontier {
  readonly #prediction: Prediction;
  readonly #queues: [Situation[], Situation[], Situation[]] = [[], [], []];
  readonly #known = new Set<string>();
  readonly #values = new Set<string>();
  #turn = 0;

  constructor(prediction: Prediction) {
    this.#prediction = prediction;
  }

  add(situation: Situation, isNearNews: boolean): void {
    const key = this.#keyOf(situation);
    if (this.#known.has(key)) return;
    this.#known.add(key);
    const count = this.#values.size;
    for (const [name, value] of Object.entries(situation.snapshot.context)) {
      // Of a value that no guard reads, it only matters that an action has something to clear.
      const gist = this.#prediction.spy.guardWords.has(name) ? asJson(value) : isBlank(value);
      this.#values.add(`${situation.step.state}\n${name}\n${gist}`);
    }
    this.#queues[isNearNews ? 0 : this.#values.size > count ? 1 : 2].push(situation);
  }

  next(): Situation | undefined {
    const waiting = this.#queues.filter(({ length }) => length > 0);
    return waiting[this.#turn++ % waiting.length]?.shift();
  }

  /** Timers count only by their order. With the time that each has left, there would be no end of situations. */
  #keyOf({ snapshot: { value, context, historyValue }, timers, children, senders, now }: Situation): string {
    const history = Object.values(historyValue).map((nodes) => nodes.map(({ id }) => id));
    // A delayed `raise` without an id may be pending any number of times.
    const pending = new Set(timers.map(({ event }) => event.type));
    const running = [...children.values()].map(({ name }) => name);
    return asJson([value, context, history, pending, running, senders, this.#prediction.readsClock && now]);
  }
}

const isBlank = (value: unknown): boolean => !value || (typeof value === 'object' && Object.keys(value).length === 0);

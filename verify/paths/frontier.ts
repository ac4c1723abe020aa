import { mapValues } from '../../core/values/plain-data.ts';
import { asJson } from './path.ts';
import type { PredictedState, Prediction } from './prediction.ts';

/** After so many situations, some are taken deepest first, which gets to the end of a game or a full list. */
const SHALLOW_TURNS = 100;
const DEEPEST_DIVE = 20;

/** The situations that a search has yet to go on from. A counter or a stored text makes them endless, so queues take turns. */
export class Frontier {
  readonly #prediction: Prediction;
  readonly #nearNews: PredictedState[] = [];
  /** With a value that is new to their state. */
  readonly #novel: PredictedState[] = [];
  readonly #ordinary: PredictedState[] = [];
  /** Like an earlier one, but for values that no guard names. */
  readonly #alike: PredictedState[] = [];
  readonly #seen = new Set<string>();
  #turn = 0;
  #isDiving = false;

  constructor(prediction: Prediction) {
    this.#prediction = prediction;
  }

  add(situation: PredictedState, isNearNews: boolean): void {
    const { snapshot, step } = situation;
    const control = this.#controlOf(situation);
    if (!this.#isNew(`whole ${control} ${asJson(snapshot.context)}`)) return;
    // Of a value that no guard reads, it mostly matters that an action has something to clear.
    const gist = mapValues(snapshot.context, (value, name) =>
      this.#prediction.spy.guardWords.has(name) ? value : isBlank(value),
    );
    const parts = Object.entries(gist).flatMap(([name, value]) =>
      partsOf(value).map((part) => `${step.state} ${name} ${part}`),
    );
    const isNovel = parts.filter((part) => this.#isNew(`part ${part}`)).length > 0;
    if (!this.#isNew(`gist ${control} ${asJson(gist)}`)) this.#alike.push(situation);
    else if (isNearNews) this.#nearNews.push(situation);
    else (isNovel ? this.#novel : this.#ordinary).push(situation);
  }

  next(): PredictedState | undefined {
    const waiting = [this.#nearNews, this.#novel, this.#ordinary, this.#alike].filter(({ length }) => length > 0);
    const queue = waiting[this.#turn++ % waiting.length];
    if (queue !== this.#ordinary || this.#turn < SHALLOW_TURNS) return queue?.shift();
    this.#isDiving = !this.#isDiving;
    return this.#isDiving && (queue.at(-1)?.depth ?? 0) < DEEPEST_DIVE ? queue.pop() : queue.shift();
  }

  #isNew(key: string): boolean {
    return this.#seen.size < this.#seen.add(key).size;
  }

  /** All but the context. Timers count only by their order: with the time that each has left, there would be no end. */
  #controlOf({ snapshot: { value, historyValue }, timers, children, senders, now }: PredictedState): string {
    const history = Object.values(historyValue).map((nodes) => nodes.map(({ id }) => id));
    // A delayed `raise` without an id may be pending any number of times.
    const pending = new Set(timers.map(({ event }) => event.type));
    const running = [...children.values()].map(({ name }) => name);
    return asJson([value, history, pending, running, senders, this.#prediction.readsClock && now]);
  }
}

const isBlank = (value: unknown): boolean => !value || (typeof value === 'object' && Object.keys(value).length === 0);

const partsOf = (value: unknown): string[] =>
  typeof value === 'object' && value !== null ? Object.entries(value).map((part) => asJson(part)) : [String(value)];

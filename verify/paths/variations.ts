import { messageOf } from '../../core/files/problem.ts';
import { candidatesFor } from './candidates.ts';
import { type Field, hasListsFor, type KnownFields, valueAt, withValue } from './fields.ts';
import { wayOf } from './goals.ts';
import { asJson, describeStimulus, type Stimulus } from './path.ts';
import type { PredictedState, Prediction } from './prediction.ts';
import type { Occasion } from './stimuli.ts';

export interface Outcome {
  readonly situation: PredictedState;
  /** Set if it is one side of an edge between two answers of a guard. */
  readonly edge?: string;
}

interface Trial {
  readonly when: Stimulus;
  /** Missing if the machine threw. */
  readonly situation?: PredictedState;
  readonly error?: unknown;
  readonly fields: readonly Field[];
  /** How the guards decided. */
  readonly ways: string;
}

type Taken = Trial & Outcome;

/** How many variations of an event are tried blindly: when a state first meets it, and afterwards. */
const BREADTH = { first: 500, later: 40 };
const MOST_TRIALS = 2000;
/** A wait in which more timers than this fire is tried only once from each state. */
const LONG_WAIT = 100;
/** An edge between numbers is found to this many decimals. */
const DECIMALS = 3;

/** The parts of a stimulus that are always tables, so that only their fields vary. */
const TABLES = ['error', 'snapshot'];

const isTaken = (trial: Trial): trial is Taken => trial.situation !== undefined;

/**
 * Finds the senders and data that matter to a machine. It tries an event bare, sees which fields the machine reads, and
 * varies those, one at a time. It goes on from each variation that makes the guards decide in a new way.
 */
export class Variations {
  /** For a state node, the first thing that the machine threw there on an event, whatever its data. */
  readonly thrown = new Map<object, string>();
  readonly #prediction: Prediction;
  readonly #fields: KnownFields;
  readonly #met = new Set<string>();
  readonly #longWaits = new Set<string>();
  readonly #edges = new Set<string>();

  constructor(prediction: Prediction, fields: KnownFields) {
    this.#prediction = prediction;
    this.#fields = fields;
  }

  outcomesOf(occasion: Occasion, before: PredictedState): Outcome[] {
    const meeting = `${before.step.state}\n${occasion.type}`;
    if (this.#longWaits.has(meeting)) return [];
    const trials = this.#vary(occasion, before, this.#met.has(meeting) ? BREADTH.later : BREADTH.first);
    this.#met.add(meeting);
    if ('wait' in occasion.bare && (trials[0]?.situation?.macrosteps ?? Number.POSITIVE_INFINITY) > LONG_WAIT)
      this.#longWaits.add(meeting);
    const taken = trials.filter(isTaken);
    const [{ when, error }] = trials as [Trial];
    for (const node of taken.length === 0 ? before.snapshot._nodes : [])
      this.thrown.set(node, this.thrown.get(node) ?? `When ${describeStimulus(when)}: ${messageOf(error)}`);
    const given = taken.filter(({ when }) => occasion.examples.includes(when));
    // A number or a text may have been tried for what then proved to be a table.
    const isMisshapen = ({ when, fields }: Trial): boolean =>
      fields.some((field) => !isGap(when, field) && this.#fields.isTable(occasion.type, field));
    const natural = [...given, ...mostNatural(taken.filter((trial) => !given.includes(trial) && !isMisshapen(trial)))];
    return [...given, ...this.#edgesAmong(natural, occasion, before), ...natural.slice(given.length)];
  }

  #vary(occasion: Occasion, before: PredictedState, breadth: number): Trial[] {
    const trials = new Map<string, Trial>();
    const [seen, varied] = [new Set<string>(), new Set<string>()];
    const [promising, others]: [Trial[], Trial[]] = [[], []];
    const attempt = (when: Stimulus): void => {
      const key = asJson(when);
      if (trials.has(key)) return;
      const trial = this.#try(when, occasion, before);
      trials.set(key, trial);
      const look = `${trial.ways} ${isTaken(trial)} ${trial.fields.map((field) => [field, isGap(when, field)])}`;
      (seen.has(look) ? others : promising).push(trial);
      seen.add(look);
    };
    for (const when of [...occasion.examples, occasion.bare]) attempt(when);
    while (trials.size < MOST_TRIALS) {
      const base = promising.shift() ?? (trials.size < breadth ? others.shift() : undefined);
      if (!base) break;
      for (const field of base.fields.filter((field) => !varied.has(lineOf(base.when, field)))) {
        varied.add(lineOf(base.when, field));
        const values = candidatesFor(
          field,
          this.#fields.mayBeStored(occasion.type, field),
          this.#prediction.spy,
          before,
        );
        for (const value of values) attempt(withValue(base.when, field, value));
      }
    }
    return [...trials.values()];
  }

  #try(when: Stimulus, { type, parts }: Occasion, before: PredictedState): Trial {
    const fields = (): Field[] =>
      this.#fields
        .learn(type, this.#prediction.reads)
        .filter((field) => hasListsFor(when, field))
        .filter(([part = '', ...rest]) => parts.includes(part) && (rest.length > 0 || !TABLES.includes(part)));
    try {
      const situation = this.#prediction.after(before, when);
      return { when, situation, fields: fields(), ways: [...new Set(situation.decisions.map(wayOf))].join() };
    } catch (error) {
      return { when, error, fields: fields(), ways: '' };
    }
  }

  /** Bisects between trials that differ in one number and in the guards' answers. So a computed limit is found too. */
  #edgesAmong(trials: readonly Taken[], occasion: Occasion, before: PredictedState): Outcome[] {
    const bisect = (field: Field, low: Trial, high: Trial): Outcome[] => {
      const edge = `${occasion.type} ${field} ${low.ways} | ${high.ways}`;
      if (low.ways === high.ways || !isTaken(low) || !isTaken(high) || this.#edges.has(edge)) return [];
      const [from, to] = [low, high].map(({ when }) => valueAt(when, field)) as [number, number];
      const between = Number(((from + to) / 2).toFixed(to - from >= 2 ? 0 : DECIMALS));
      if (from < between && between < to) {
        const middle = this.#try(withValue(low.when, field, between), occasion, before);
        return [...bisect(field, low, middle), ...bisect(field, middle, high)];
      }
      this.#edges.add(edge);
      return [
        { situation: low.situation, edge: `below ${edge}` },
        { situation: high.situation, edge: `above ${edge}` },
      ];
    };
    const lines = new Map<string, { field: Field; points: Trial[] }>();
    for (const trial of trials) {
      for (const field of trial.fields.filter((field) => typeof valueAt(trial.when, field) === 'number')) {
        const key = lineOf(trial.when, field);
        lines.set(key, { field, points: [...(lines.get(key)?.points ?? []), trial] });
      }
    }
    return [...lines.values()].flatMap(({ field, points }) => {
      points.sort((a, b) => Number(valueAt(a.when, field)) - Number(valueAt(b.when, field)));
      return points.slice(1).flatMap((high, index) => bisect(field, points[index] as Trial, high));
    });
  }
}

/** The same for all stimuli that differ only in this field. */
const lineOf = (when: Stimulus, field: Field): string => asJson([field, withValue(when, field, null)]);

/** For each way of the guards, the trials that best fill the fields and suit the types in the context. */
function mostNatural(trials: readonly Taken[]): Taken[] {
  const rated = trials.map((trial) => ({
    trial,
    flaws:
      countRetyped(trial.situation) + trial.fields.filter((field) => valueAt(trial.when, field) === undefined).length,
    gaps: trial.fields.filter((field) => isGap(trial.when, field)).length,
  }));
  const fewest = new Map<string, number>();
  for (const { trial, flaws } of rated) fewest.set(trial.ways, Math.min(flaws, fewest.get(trial.ways) ?? flaws));
  return rated
    .filter(({ trial, flaws }) => flaws === fewest.get(trial.ways))
    .sort((a, b) => a.gaps - b.gaps)
    .map(({ trial }) => trial);
}

/** Whether a field is left out, or holds only the empty table that is there to be probed. */
const isGap = (when: Stimulus, field: Field): boolean =>
  ['nothing', '{}', '[{}]'].includes(asJson(valueAt(when, field)));

/** How many keys of the context a step has given another type, as text does to a sum. */
function countRetyped({ before, snapshot }: PredictedState): number {
  const typeOf = (value: unknown): string => (Array.isArray(value) ? 'list' : typeof value);
  return Object.entries<unknown>(snapshot.context).filter(([key, value]) => {
    const earlier = before?.snapshot.context[key] ?? null;
    return Number.isNaN(value) || (earlier !== null && value !== null && typeOf(earlier) !== typeOf(value));
  }).length;
}

import { type Answered, type Comparison, impliedAnswer } from '../data/comparisons.ts';
import type { Widening } from '../data/widening.ts';
import type { Choices } from '../step.ts';

/** A question that comes up more often than this in one step is in a loop that might never end. */
const MOST_REPEATS = 6;

/** What the watched parts of a robot ask and tell during one step. */
export class Notes {
  /** Why the search cannot call itself complete. */
  readonly incomplete = new Set<string>();
  /** What it takes on trust. */
  readonly assumed = new Set<string>();
  /** The questions of this step in the order that they were asked, each with its answers and the one given. */
  readonly asked = new Map<string, { readonly options: readonly unknown[]; readonly answer: unknown }>();
  /** Whether this step has gone where the model cannot follow, so that its result means nothing. */
  isCut = false;
  /** Whether this step could have gone otherwise, had a teammate's message come before it. */
  hasListened = false;
  /** How the guards of the machine at work have come out on the unknown data in its context, as that now stands. */
  facts: Readonly<Record<string, boolean>> = {};
  readonly widening: Widening;
  readonly #robot: string;
  #choices: Choices = {};

  constructor(robot: string, widening: Widening) {
    this.#robot = robot;
    this.widening = widening;
  }

  begin(choices: Choices): void {
    this.#choices = choices;
    this.asked.clear();
    this.isCut = false;
    this.hasListened = false;
  }

  /** One question has one answer throughout a step: the one given at its beginning, or else the first. */
  choose<Answer>(question: string, options: readonly Answer[]): Answer {
    const given = Object.hasOwn(this.#choices, question) ? this.#choices[question] : options[0];
    if (!this.asked.has(question)) this.asked.set(question, { options, answer: given });
    return this.asked.get(question)?.answer as Answer;
  }

  /** For a question that may have another answer each time. */
  chooseAnew<Answer>(question: string, options: readonly Answer[]): Answer {
    let [wording, count] = [question, 1];
    while (this.asked.has(wording)) wording = `${question} (time ${++count})`;
    if (count <= MOST_REPEATS) return this.choose(wording, options);
    this.assume(`${question} is not asked for more than ${MOST_REPEATS} times in one instant`);
    return options.at(-1) as Answer;
  }

  /** The answers to a test that agree with the earlier ones about the same data. */
  answersTo(test: Comparison | undefined, earlier: readonly Answered[]): boolean[] {
    const implied = impliedAnswer(test, earlier);
    if (implied === undefined) return [true, false];
    this.assume('data from outside that is compared with a number is a number');
    return [implied];
  }

  markIncomplete(cause: string): void {
    this.incomplete.add(`${this.#robot}: ${cause}`);
  }

  cut(cause: string): void {
    this.markIncomplete(cause);
    this.isCut = true;
  }

  assume(text: string): void {
    this.assumed.add(`${this.#robot}: ${text}`);
  }
}

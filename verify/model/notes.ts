import type { Choices } from './step.ts';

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
  readonly #robot: string;
  #choices: Choices = {};

  constructor(robot: string) {
    this.#robot = robot;
  }

  begin(choices: Choices): void {
    this.#choices = choices;
    this.asked.clear();
    this.isCut = false;
  }

  /** One question has one answer throughout a step: the one given at its beginning, or else the first. */
  choose<Answer>(question: string, options: readonly Answer[]): Answer {
    const answer = (this.isSettled(question) ? this.#choices[question] : options[0]) as Answer;
    this.asked.set(question, { options, answer });
    return answer;
  }

  isSettled(question: string): boolean {
    return Object.hasOwn(this.#choices, question);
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

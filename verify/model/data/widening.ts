import type { Lessons } from '../lessons.ts';
import { isUnknown, keyOf, sourcesOf, unknownOf } from './unknown.ts';

/** How many values of a variable are told apart: if nothing goes by it, and otherwise if it is a number or anything else. */
const [MOST_IDLE, MOST_NUMBERS, MOST_OTHERS] = [8, 128, 1000];
/** The same for a coarse one. */
const [FEWEST_IDLE, FEWEST_DECISIVE] = [0, 16];

interface Range {
  readonly values: Set<string>;
  highest: number;
  /** The first number to have passed the limit. */
  large?: number;
}

/** Keeps data finite. Once a variable has had many values, each further one is unknown. */
export class Widening {
  readonly #lessons: Lessons;
  readonly #claimed: ReadonlySet<string>;
  readonly #anonymous: (text: string) => string;
  readonly #ranges = new Map<string, Range>();
  /** Each variable that has passed its limit, with that limit. */
  readonly #widened = new Map<string, number>();

  /** `claimed` has the variables that a claim reads. Values that are equal once `anonymous` count as one. */
  constructor(lessons: Lessons, claimed: ReadonlySet<string>, anonymous: (text: string) => string) {
    this.#lessons = lessons;
    this.#claimed = claimed;
    this.#anonymous = anonymous;
  }

  /** What is stored when `value` is written to the variable. Asked again, it answers the same. */
  write(variable: string, value: unknown): unknown {
    if (typeof value === 'boolean' || value === null || value === undefined || isUnknown(value)) return value;
    const range: Range = this.#ranges.get(variable) ?? { values: new Set(), highest: Number.NEGATIVE_INFINITY };
    this.#ranges.set(variable, range);
    const key = this.#anonymous(keyOf(value));
    const isNumber = typeof value === 'number';
    const most = this.#limitOf(variable, isNumber);
    if (range.values.size < most) {
      range.values.add(key);
      if (isNumber) range.highest = Math.max(range.highest, value);
    }
    if (range.values.has(key)) return value;
    this.#widened.set(variable, most);
    if (!isNumber || value < range.highest || most <= MOST_IDLE) return unknownOf([variable]);
    range.large ??= value;
    return unknownOf([variable], value < range.large ? undefined : range.large);
  }

  /** Notes that something goes by these values. */
  decideBy(unknowns: readonly string[]): void {
    for (const variable of sourcesOf(unknowns)) this.#lessons.decisive.add(variable);
  }

  /** For a robot with many states. If several variables have many values, which multiply, fewer of each are told apart. */
  coarsen(): void {
    const wide = [...this.#ranges].flatMap(([variable, { values }]) =>
      !this.#claimed.has(variable) && (values.size > FEWEST_DECISIVE || this.#widened.has(variable)) ? variable : [],
    );
    if (wide.length > 1) for (const variable of wide) this.#lessons.coarse.add(variable);
  }

  #limitOf(variable: string, isNumber: boolean): number {
    const isDecisive = this.#lessons.decisive.has(variable);
    if (this.#lessons.coarse.has(variable)) return isDecisive ? FEWEST_DECISIVE : FEWEST_IDLE;
    if (!isDecisive) return MOST_IDLE;
    return isNumber ? MOST_NUMBERS : MOST_OTHERS;
  }

  get assumptions(): string[] {
    return [...this.#widened].map(([variable, most]) =>
      this.#lessons.decisive.has(variable)
        ? `"${variable}" is followed through ${most} values. Past those, a test of it may go either way, unless it comes out the same for samples of the larger numbers`
        : `"${variable}" keeps changing and nothing goes by it, so ${most > 0 ? `only ${most}` : 'none'} of its values are told apart`,
    );
  }
}

import { leavesOf } from './fields.ts';
import { nameOfGuard } from './goals.ts';
import { asJson } from './path.ts';
import type { Situation } from './prediction.ts';
import type { Spy } from './spy.ts';
import type { Outcome } from './variations.ts';

/**
 * Finds, for each value that a guard may read, two steps that differ in that value alone and in the guard's answer, as
 * modified condition/decision coverage asks. Otherwise a wrong password could hide that the user's name is never checked.
 */
export class Flips {
  readonly #spy: Spy;
  readonly #found = new Set<string>();
  /** For a guard, one of its values and all the others, the first step that met them. */
  readonly #first = new Map<string, { situation: Situation; holds: boolean }>();

  constructor(spy: Spy) {
    this.#spy = spy;
  }

  /** Both steps of each pair that this one completes. */
  completedBy(situation: Situation): Outcome[] {
    return situation.decisions.flatMap(({ transition, holds, context }) => {
      const { words } = this.#spy.guards.get(transition) ?? {};
      const values = [...leavesOf(situation.step.when, ''), ...Object.entries(context)].filter(([name]) =>
        name.split('.').some((key) => words?.has(key)),
      );
      return values.flatMap(([name]) => {
        const flip = `${nameOfGuard(transition)} ${name}`;
        if (this.#found.has(flip)) return [];
        const key = `${flip} ${asJson(Object.fromEntries(values.filter(([other]) => other !== name)))}`;
        const first = this.#first.get(key) ?? { situation, holds };
        this.#first.set(key, first);
        if (first.holds === holds) return [];
        this.#found.add(flip);
        return [first, { situation, holds }].map((side) => ({
          situation: side.situation,
          edge: `${flip} ${side.holds}`,
        }));
      });
    });
  }
}

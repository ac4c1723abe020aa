import { leavesOf } from './fields.ts';
import { nameOfGuard } from './goals.ts';
import { asJson } from './path.ts';
import type { PredictedState } from './prediction.ts';
import type { Spy } from './spy.ts';
import type { Outcome } from './variations.ts';

type Value = readonly [name: string, value: unknown];

interface Side {
  readonly situation: PredictedState;
  readonly holds: boolean;
}

/**
 * Finds, for each value that a guard may read, two steps that differ in that value alone and in the guard's answer, as
 * modified condition/decision coverage asks. Otherwise a wrong password could hide that the user's name is never checked.
 */
export class Flips {
  readonly #spy: Spy;
  readonly #found = new Set<string>();
  /** For a guard, one of its values and all the others, the first step that met them. */
  readonly #first = new Map<string, Side>();

  constructor(spy: Spy) {
    this.#spy = spy;
  }

  /** Both steps of each pair that this one completes. */
  completedBy(situation: PredictedState): Outcome[] {
    return situation.decisions.flatMap(({ transition, holds, context }, index) => {
      const { words } = this.#spy.guards.get(transition) ?? {};
      const isRead = ([name]: Value): boolean => name.split('.').some((key) => words?.has(key));
      const [ofEvent, ofContext] = [leavesOf(situation.step.when, ''), Object.entries(context).filter(isRead)];
      const read = [...ofEvent.filter(isRead), ...ofContext];
      // A guard that refuses an event shows only on one that a later guard would have let through.
      const mayShadow = holds || situation.decisions.slice(index + 1).some((later) => later.holds);
      const [guard, side] = [nameOfGuard(transition), { situation, holds }];
      return read.flatMap(([name]) => [
        ...this.#pair(`${guard} ${name}`, name, read, side),
        ...(mayShadow ? this.#pair(`${guard} ${name} first`, name, [...ofEvent, ...ofContext], side) : []),
      ]);
    });
  }

  /** Nothing, unless an earlier step had the other answer, and the same `values` but for `name`. */
  #pair(flip: string, name: string, values: readonly Value[], side: Side): Outcome[] {
    if (this.#found.has(flip)) return [];
    const key = `${flip} ${asJson(Object.fromEntries(values.filter(([other]) => other !== name)))}`;
    const first = this.#first.get(key) ?? side;
    this.#first.set(key, first);
    if (first.holds === side.holds) return [];
    this.#found.add(flip);
    return [first, side].map(({ situation, holds }) => ({ situation, edge: `${flip} ${holds}` }));
  }
}

import type { Ports, Values, Written } from '../../core/values/ports.ts';
import type { Reference, Slot } from './key.ts';

declare const isNode: unique symbol;

/**
 * A node of a mission: the same plain data that a file holds.
 *
 * @example
 * const visit = (place: string): MissionNode => run(goTo, { to: place }, { retry: 2 });
 */
export interface MissionNode {
  readonly [isNode]: true;
}

export type Given<Value> = Value | Reference<Value>;
/** A number in SI units, or text with a unit. */
export type Amount = Given<number | `${number}${string}`>;
/** An expression. With `enter` and `leave`, it holds from when the first is true until the second is. */
export type Condition = string | Given<boolean> | { readonly enter: string; readonly leave: string };

export type InputsOf<Shape extends Ports> = keyof Shape extends never
  ? Record<string, never>
  : { readonly [Name in keyof Written<Shape>]: Given<Written<Shape>[Name]> };
export type OutputsOf<Shape extends Ports> = keyof Shape extends never
  ? Record<string, never>
  : { readonly [Name in keyof Values<Shape>]?: Slot<Values<Shape>[Name]> };

/** What any node may have. They mean, and nest, as the keys of the same names do in a file. */
export interface Decorators {
  readonly name?: string;
  readonly hold?: Given<string | readonly string[]>;
  readonly timeout?: Amount;
  readonly atMostOnce?: boolean;
  readonly invert?: boolean;
  readonly delay?: Amount;
  readonly rate?: Amount;
  readonly retry?: Given<number | 'forever'>;
  readonly force?: 'success' | 'failure';
  readonly repeat?: Given<number | 'forever'>;
  readonly forEach?: Given<readonly unknown[]>;
  readonly as?: Slot<never>;
  readonly index?: Slot<number>;
  readonly resumable?: boolean;
  readonly finally?: MissionNode;
  readonly grace?: Amount;
  readonly runOnce?: boolean;
  readonly cooldown?: Amount;
  readonly guard?: Condition;
  readonly at?: Given<string | readonly string[]>;
  readonly every?: Given<number | string | readonly string[]>;
  readonly deadline?: Given<number | string>;
  readonly keepOutputs?: boolean;
  readonly approaches?: boolean;
  readonly pushes?: boolean;
}

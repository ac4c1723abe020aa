declare const gives: unique symbol;
declare const takes: unique symbol;

/** Something that is worked out when it is needed. In a template literal it stands for its value. */
export interface Reference<Value> {
  readonly [gives]: Value;
  toString(): string;
}

/** A key that a value of this type can be written to. */
export interface Slot<Value> {
  readonly [takes]: (value: Value) => void;
}

/**
 * A blackboard key, or a param.
 *
 * @example
 * const laps: Key<number> = key('laps');
 */
export interface Key<Value> extends Reference<Value>, Slot<Value> {}

// Both are the language's own `$` text at run time. Their types are not `string`, which would suit too many ports.

/**
 * Names a blackboard key, a param or a sensor, with the type of its value.
 *
 * @example
 * const stop = key<string>('stop');
 * run(goTo, { to: stop }, { forEach: ['gate', 'shed'], as: stop });
 */
export const key = <Value>(name: string): Key<Value> => `$${name}` as unknown as Key<Value>;

/**
 * An expression of the mission language, with the type of its value.
 *
 * @example
 * run(drive, { distance: expression<number>('side / 2') });
 */
export const expression = <Value>(text: string): Reference<Value> => `$(${text})` as unknown as Reference<Value>;

import { isRecord } from '../values/plain-data.ts';
import type { Place } from './problem.ts';

/** The key under which data that a program builds may say where that happened. */
export const WRITTEN_AT = Symbol.for('marsupial.written-at');

/** A value from a user's file that knows where it, and each of its parts, stands. */
export class Datum {
  readonly value: unknown;
  readonly place: Place;
  /** Where its key stands, if it is a value of a mapping. Otherwise its own place. */
  readonly keyPlace: Place;
  readonly #parts: ReadonlyMap<string | number, Datum> | undefined;

  /** Without `parts`, as for data from a program, all parts share its place unless they have `WRITTEN_AT`. */
  constructor(value: unknown, place: Place, parts?: ReadonlyMap<string | number, Datum>, keyPlace?: Place) {
    this.value = value;
    this.place = (value as { [WRITTEN_AT]?: Place } | undefined)?.[WRITTEN_AT] ?? place;
    this.keyPlace = keyPlace ?? this.place;
    this.#parts = parts;
  }

  /** A mapping or a list of located parts. */
  static of(parts: ReadonlyMap<string, Datum> | readonly Datum[], place: Place, keyPlace?: Place): Datum {
    const located = new Map<string | number, Datum>(parts.entries());
    const values = [...located].map(([key, { value }]) => [key, value] as const);
    const value = Array.isArray(parts) ? values.map(([, item]) => item) : Object.fromEntries(values);
    return new Datum(value, place, located, keyPlace);
  }

  /** Whether it was left out, or left blank. */
  get isEmpty(): boolean {
    return this.value === undefined || this.value === null;
  }

  /** The part at the end of a path. A missing one has no value, and the place of the nearest that exists. */
  at(...path: readonly PropertyKey[]): Datum {
    const [key, ...rest] = path;
    if (key === undefined) return this;
    const { value } = this;
    const own = typeof value === 'object' && value && Object.hasOwn(value, key) ? Reflect.get(value, key) : undefined;
    return (this.#parts?.get(key as string) ?? new Datum(own, this.place)).at(...rest);
  }

  /** A mapping's keys and values, in the order written. */
  entries(): [string, Datum][] {
    if (!isRecord(this.value)) return [];
    const keys = this.#parts ? [...this.#parts.keys()] : Object.keys(this.value);
    return keys.map((key) => [String(key), this.at(key)]);
  }

  items(): Datum[] {
    return Array.isArray(this.value) ? this.value.map((_, index) => this.at(index)) : [];
  }

  underKeyAt(keyPlace: Place): Datum {
    return new Datum(this.value, this.place, this.#parts, keyPlace);
  }

  /** A copy with each value that is not a mapping or a list changed. */
  mapLeaves(change: (leaf: Datum) => unknown): Datum {
    const { value, place, keyPlace } = this;
    if (Array.isArray(value))
      return Datum.of(
        this.items().map((item) => item.mapLeaves(change)),
        place,
        keyPlace,
      );
    if (!isRecord(value)) return new Datum(change(this), place, undefined, keyPlace);
    return Datum.of(new Map(this.entries().map(([key, part]) => [key, part.mapLeaves(change)])), place, keyPlace);
  }
}

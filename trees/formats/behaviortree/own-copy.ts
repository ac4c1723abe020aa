import { isRecord } from '../../../core/values/plain-data.ts';

/** A deep copy of objects, lists, maps and sets. Functions and instances of other classes cannot be copied, and stay. */
export function ownCopy<Value>(value: Value, seen = new Map<unknown, unknown>()): Value {
  if (seen.has(value)) return seen.get(value) as Value;
  const copy = <Item>(item: Item): Item => ownCopy(item, seen);
  // The copy is on record before it is filled, in case it holds itself.
  const filled = <Copy>(empty: Copy, fill: (empty: Copy) => void): Value => {
    seen.set(value, empty);
    fill(empty);
    return empty as unknown as Value;
  };
  if (Array.isArray(value)) return filled<unknown[]>([], (list) => value.map((item) => list.push(copy(item))));
  if (value instanceof Set) return filled(new Set(), (set) => [...value].map((item) => set.add(copy(item))));
  if (value instanceof Map)
    return filled(new Map(), (map) => [...value].map(([key, item]) => map.set(key, copy(item))));
  if (!isRecord(value)) return value;
  return filled<Record<string, unknown>>({ ...value }, (record) => {
    for (const [key, item] of Object.entries(record)) record[key] = copy(item);
  });
}

/** `value`, kept from `least` to `most`. */
export const clamp = (value: number, least: number, most: number): number => Math.min(Math.max(value, least), most);

/** `value`, kept within `most` of zero. */
export const limit = (value: number, most: number): number => clamp(value, -most, most);

/** The mean of one number of each item, or NaN if there are none. */
export const meanOf = <Item>(items: readonly Item[], part: (item: Item) => number): number =>
  items.reduce((sum, item) => sum + part(item), 0) / items.length;

/** Of an even count, the greater of the middle two. Of none, zero. */
export const median = (values: readonly number[]): number => Float64Array.from(values).sort()[values.length >> 1] ?? 0;

/** Unlike `Math.min(...values)`, it takes a million of them. */
export const extentOf = (values: readonly number[]): [number, number] => [
  values.reduce((a, b) => Math.min(a, b)),
  values.reduce((a, b) => Math.max(a, b)),
];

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

/** At most `count` of the items, evenly spread and in order. */
export const evenly = <Item>(items: readonly Item[], count: number): readonly Item[] =>
  items.length <= count
    ? items
    : Array.from({ length: count }, (_, index) => items[Math.floor(((index + 0.5) * items.length) / count)] as Item);

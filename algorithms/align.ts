/** Past this many pairs, two lists are not aligned, since that takes time and memory for each. */
const MOST_ALIGNED = 4_000_000;

/** The pairs that keep their order and score highest, as a diff finds them. Of equals, the earliest. 0 is no pair. */
export function align<Item>(
  before: readonly Item[],
  after: readonly Item[],
  scoreOf: (then: Item, now: Item) => number,
): Map<Item, Item> {
  const pairs = new Map<Item, Item>();
  if (before.length * after.length > MOST_ALIGNED) return pairs;
  const width = after.length + 1;
  const scores = new Int32Array((before.length + 1) * width);
  /** The highest score of the items from these two on. */
  const best = (i: number, j: number): number => scores[i * width + j] as number;
  const gain = (i: number, j: number): number => scoreOf(before[i] as Item, after[j] as Item);
  for (let i = before.length - 1; i >= 0; i--)
    for (let j = after.length - 1; j >= 0; j--)
      scores[i * width + j] = Math.max(best(i + 1, j), best(i, j + 1), gain(i, j) + best(i + 1, j + 1));

  for (let [i, j] = [0, 0]; i < before.length && j < after.length; ) {
    if (gain(i, j) > 0 && best(i, j) === gain(i, j) + best(i + 1, j + 1))
      pairs.set(before[i++] as Item, after[j++] as Item);
    else if (best(i, j) === best(i + 1, j)) i += 1;
    else j += 1;
  }
  return pairs;
}

/** Adds to `pairs` those items that are still single and have the same mark, in their order. */
export function pairAlike<Item>(
  before: readonly Item[],
  after: readonly Item[],
  markOf: (item: Item) => string,
  pairs: Map<Item, Item>,
): void {
  const paired = new Set(pairs.values());
  const alike = new Map<string, Item[]>();
  for (const item of after.filter((it) => !paired.has(it)).reverse())
    if (!alike.get(markOf(item))?.push(item)) alike.set(markOf(item), [item]);
  for (const item of before) {
    const counterpart = pairs.has(item) ? undefined : alike.get(markOf(item))?.pop();
    if (counterpart) pairs.set(item, counterpart);
  }
}

/** Up to this many faults, every smaller set is tried. */
const MOST_FOR_EVERY_SUBSET = 5;

/**
 * A part of `items` that still fails, and from which no one item can be left out. This is the delta debugging of
 * Zeller and Hildebrandt, "Simplifying and isolating failure-inducing input". Of a few items it finds the very fewest.
 *
 * @example
 * await shrink([1, 2, 3, 4], async (some) => some.includes(2) && some.includes(4)); // [2, 4]
 */
export async function shrink<Item>(items: readonly Item[], fails: (some: Item[]) => Promise<boolean>): Promise<Item[]> {
  let kept = [...items];
  const firstThatFails = async (candidates: Item[][]): Promise<Item[] | undefined> => {
    for (const candidate of candidates) if (await fails(candidate)) return candidate;
    return undefined;
  };
  if (await fails([])) return [];

  for (let pieces = 2; kept.length > MOST_FOR_EVERY_SUBSET; ) {
    const pieceOf = (index: number): number => Math.floor((index * pieces) / kept.length);
    const all = Array.from({ length: pieces }, (_, piece) => piece);
    const alone = await firstThatFails(all.map((piece) => kept.filter((_, index) => pieceOf(index) === piece)));
    const smaller =
      alone ?? (await firstThatFails(all.map((piece) => kept.filter((_, index) => pieceOf(index) !== piece))));
    if (!smaller && pieces === kept.length) return kept;
    kept = smaller ?? kept;
    pieces = Math.min(kept.length, alone ? 2 : smaller ? Math.max(pieces - 1, 2) : pieces * 2);
  }
  const subsets = kept.reduce<Item[][]>((sets, item) => sets.flatMap((set) => [set, [...set, item]]), [[]]);
  return (await firstThatFails(subsets.sort((a, b) => a.length - b.length).slice(1, -1))) ?? kept;
}

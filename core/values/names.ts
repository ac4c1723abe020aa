import { distance } from 'fastest-levenshtein';

const LONGEST_COMPARED = 200;

/** A name without what people type differently: letter case, the encoding of accents, and `-` or `_` between words. */
export const fold = (name: string): string => name.normalize('NFC').toLowerCase().replace(/[-_]/g, '');

/**
 * The one of `known` that `name` means: itself, or else the only one that differs from it just in letter case, the
 * encoding of accents, or `-` and `_`.
 *
 * @example
 * matchName('Left_Door', ['left-door', 'right-door']); // 'left-door'
 */
export function matchName(name: string, known: Iterable<string>): string | undefined {
  const names = [...known];
  if (names.includes(name)) return name;
  const folded = fold(name);
  const alike = names.filter((candidate) => fold(candidate) === folded);
  return alike.length === 1 ? alike[0] : undefined;
}

/** The one of `known` that `name` is most likely a misspelling of. */
export function nearestName(name: string, known: Iterable<string>): string | undefined {
  const folded = fold(name.slice(0, LONGEST_COMPARED));
  let best: string | undefined;
  let fewestEdits = Math.max(1, Math.ceil(folded.length / 3)) + 1;
  for (const candidate of known) {
    const edits = editsBetween(folded, fold(candidate));
    if (edits < fewestEdits && edits < folded.length) [best, fewestEdits] = [candidate, edits];
  }
  return best;
}

/** Two letters that have swapped places are one slip, not two. */
export function editsBetween(a: string, b: string): number {
  const edits = distance(a, b);
  return edits === 2 && [...a].sort().join() === [...b].sort().join() ? 1 : edits;
}

/**
 * A sentence that helps after an unknown name: a did-you-mean, or else all the choices.
 *
 * @example
 * suggest('bumber', ['bumper', 'cliff']); // Did you mean "bumper"?
 */
export function suggest(name: string, known: Iterable<string>): string {
  const names = [...known];
  const nearest = nearestName(name, names);
  if (nearest !== undefined) return `Did you mean "${nearest}"?`;
  return names.length === 0 ? 'There are none here.' : `Choose from: ${names.join(', ')}.`;
}

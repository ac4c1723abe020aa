// The editor works on text whose lines end in `\n`. A file keeps the line ends and the byte order mark that it has.
import { diff } from '@codemirror/merge';

const NOT_EDITED = /^\uFEFF+|\r+\n|\r/g;

export const editable = (stored: string): string =>
  stored.replace(NOT_EDITED, (found) => (found.startsWith('\r') ? '\n' : ''));

/** The changes that make one text of another. Past a bound on the search, they are only coarser. */
export const changesBetween = (before: string, after: string) =>
  diff(before, after, { scanLimit: 5000 }).map(({ fromA, toA, fromB, toB }) => ({
    from: fromA,
    to: toA,
    insert: after.slice(fromB, toB),
  }));

/** What to store for an edited text. A new line ends as most of the file's lines do. */
export function storable(edited: string, stored: string): string {
  const ends = stored.match(/\r+\n|\r|\n/g) ?? [];
  const countOf = (end: string): number => ends.filter((other) => other === end).length;
  const [usual = '\n'] = [...new Set(ends)].sort((a, b) => countOf(b) - countOf(a));
  const before = editable(stored);
  let [result, offset, line] = [/^\uFEFF*/.exec(stored)?.[0] ?? '', 0, 0];
  const passTo = (end: number): string => {
    const part = before.slice(offset, end);
    offset = end;
    return part.replaceAll('\n', () => ends[line++] as string);
  };
  for (const { from, to, insert } of changesBetween(before, edited)) {
    result += passTo(from) + insert.replaceAll('\n', usual);
    passTo(to);
  }
  return result + passTo(before.length);
}

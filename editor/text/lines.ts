/** A stretch of text, by its offsets. */
export interface Span {
  readonly from: number;
  readonly to: number;
}

/** An edit that cannot be made. Its message tells the user why. */
export class Refusal extends Error {}

export const ONLY_AS_TEXT = 'The way that this part is written allows no edit by picture. Edit its text.';

export const splice = (text: string, { from, to }: Span, inserted = ''): string =>
  text.slice(0, from) + inserted + text.slice(to);

export const spanAt = (offset: number): Span => ({ from: offset, to: offset });

export const lineStart = (text: string, offset: number): number =>
  offset === 0 ? 0 : text.lastIndexOf('\n', offset - 1) + 1;

export function lineEnd(text: string, offset: number): number {
  const end = text.indexOf('\n', offset);
  return end < 0 ? text.length : end;
}

export const columnOf = (text: string, offset: number): number => offset - lineStart(text, offset);

/** The blanks that the line of this offset starts with. */
export const indentAt = (text: string, offset: number): string =>
  /^[^\S\n]*/.exec(text.slice(lineStart(text, offset), lineEnd(text, offset)))?.[0] ?? '';

export const startsLine = (text: string, offset: number): boolean =>
  text.slice(lineStart(text, offset), offset).trim() === '';

/** Indents each line but the first, which goes wherever it is put. */
export const indented = (text: string, indent: string): string => text.replace(/\n(?=.)/g, () => `\n${indent}`);

export const dedented = (text: string, columns: number): string =>
  text.replace(new RegExp(`\\n[^\\S\\n]{0,${columns}}`, 'g'), '\n');

/** Where the comment lines right above the line of this offset begin. */
export function startOfComments(text: string, offset: number, comment: RegExp): number {
  let start = lineStart(text, offset);
  while (start > 0 && comment.test(text.slice(lineStart(text, start - 1), start - 1)))
    start = lineStart(text, start - 1);
  return start;
}

/** Each of `others` cancels one equal item. */
export function without(items: readonly string[], others: readonly string[]): string[] {
  const counts = new Map<string, number>();
  for (const other of others) counts.set(other, (counts.get(other) ?? 0) + 1);
  return items.filter((item) => {
    const count = counts.get(item) ?? 0;
    counts.set(item, count - 1);
    return count <= 0;
  });
}

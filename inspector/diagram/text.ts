/** Widths in ems, a little above those of Inter, Helvetica and Arial. No font is at hand when a file is drawn. */
const WIDTHS: readonly [RegExp, number][] = [
  [/\p{M}/u, 0],
  [/[ijlI.,:;'|! ]/, 0.29],
  [/[frt()[\]{}/-]/, 0.41],
  [/[mwMW@%]/, 0.92],
  [/[A-Z]/, 0.71],
  [/[\u2E80-\u{10FFFF}]/u, 1.1],
];
const USUAL_WIDTH = 0.6;

export function textWidth(text: string, size: number): number {
  let ems = 0;
  for (const character of text) ems += WIDTHS.find(([pattern]) => pattern.test(character))?.[1] ?? USUAL_WIDTH;
  return Math.ceil(ems * size);
}

/** On one line, and at most this many characters long. */
export function shorten(text: string, most: number): string {
  const characters = [...text.slice(0, 4 * most).replace(/\s+/g, ' ')];
  return characters.length > most ? `${characters.slice(0, most - 1).join('')}…` : characters.join('');
}

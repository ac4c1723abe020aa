import type { Point } from '../../algorithms/geometry/pose.ts';
export type Attributes = Readonly<Record<string, string | number | undefined>>;

/** An SVG element as data, which a file and the page both render. A string is always text, never markup. */
export interface Shape {
  readonly tag: string;
  readonly attributes: Attributes;
  readonly children: readonly (Shape | string)[];
  /** The least and the greatest `y` that it reaches, so that a page can leave it out while it is out of sight. */
  readonly band?: readonly [number, number];
}

export interface Box extends Point {
  readonly width: number;
  readonly height: number;
}

/** A diagram, with the place of each state or node in it. */
export interface Drawing {
  readonly width: number;
  readonly height: number;
  readonly shapes: readonly Shape[];
  readonly boxes: ReadonlyMap<string, Box>;
}

type Child = Shape | string | false | undefined | readonly Shape[];

export function shape(tag: string, attributes: Attributes, ...children: Child[]): Shape {
  return { tag, attributes, children: children.flat().filter((child) => child !== false && child !== undefined) };
}

const rounded = (value: number): number => Math.round(value * 10) / 10;
export const moveTo = ({ x, y }: Point): string => `translate(${rounded(x)} ${rounded(y)})`;

/** A line through the points, with its corners rounded. */
export function roundedPath(points: readonly Point[], radius = 8): string {
  const toward = (from: Point, to: Point): string => {
    const share = Math.min(0.5, radius / (Math.hypot(to.x - from.x, to.y - from.y) || 1));
    return `${rounded(from.x + (to.x - from.x) * share)} ${rounded(from.y + (to.y - from.y) * share)}`;
  };
  const steps = points.map((point, index) => {
    const [before, after, here] = [points[index - 1], points[index + 1], toward(point, point)];
    if (!before) return `M${here}`;
    return after ? `L${toward(point, before)}Q${here} ${toward(point, after)}` : `L${here}`;
  });
  return steps.join('');
}

export function toMarkup(part: Shape | string): string {
  if (typeof part === 'string') return escapeXml(part);
  const attributes = Object.entries(part.attributes).flatMap(([name, value]) =>
    value === undefined ? [] : [` ${name}="${escapeXml(String(typeof value === 'number' ? rounded(value) : value))}"`],
  );
  const end = part.tag === 'g' ? '\n' : '';
  return `<${part.tag}${attributes.join('')}>${part.children.map(toMarkup).join('')}</${part.tag}>${end}`;
}

/** XML has no way at all to write most control characters. */
const escapeXml = (text: string): string =>
  text
    .replace(/[^\P{Cc}\n]|[\p{Cs}\uFFFE\uFFFF]/gu, '\uFFFD')
    .replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);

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
  for (const character of text) ems += knownWidths.get(character) ?? measure(character);
  return Math.ceil(ems * size);
}

const knownWidths = new Map<string, number>();

function measure(character: string): number {
  const ems = WIDTHS.find(([pattern]) => pattern.test(character))?.[1] ?? USUAL_WIDTH;
  knownWidths.set(character, ems);
  return ems;
}

/** On one line, and at most this many characters long. */
export function shorten(text: string, most: number): string {
  const characters = [...text.slice(0, 4 * most).replace(/\s+/g, ' ')];
  return characters.length > most ? `${characters.slice(0, most - 1).join('')}…` : characters.join('');
}

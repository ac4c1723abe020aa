import type { FullPose } from '../../../core/values/pose.ts';
import { familyOf, type Tag } from '../../../core/world/tag.ts';
import type { Point3 } from '../../geometry/pose.ts';
import { type Rectangle, rectanglesOf } from '../../geometry/rectangles.ts';
import { CODES } from './codes.ts';

/** As paper and toner look to a camera. */
const [PAPER, INK] = [0xd2d2d2, 0x1e1e1e];

/** A tag's black square: how many cells it is across, and its black parts in cells. */
export function patternOf({ family, id }: Pick<Tag, 'family' | 'id'>): { across: number; ink: Rectangle[] } {
  const { dictionary, bits } = familyOf(family);
  const code = Number.parseInt(CODES[dictionary]?.split(' ')[id] as string, 16);
  const digits = code.toString(2).padStart(bits * bits, '0');
  const across = bits + 2;
  const cells = new Uint8Array(across * across);
  for (let bit = 0; bit < digits.length; bit++)
    cells[(1 + Math.floor(bit / bits)) * across + 1 + (bit % bits)] = Number(digits[bit]);
  return { across, ink: rectanglesOf(cells, across, 0) };
}

/** A tag's own frame, in that of what carries it: x out of its face, y to a viewer's right, and z to its top. */
export const frameOfTag = ({ at, facing, tilt, roll }: Tag): FullPose => ({
  ...at,
  heading: facing,
  pitch: -tilt,
  roll,
});

/** A rectangle of one colour that faces along x, about its centre. */
interface Panel extends Point3 {
  readonly width: number;
  readonly height: number;
  readonly colour: number;
}

/** The corners of such a rectangle, counter-clockwise from a viewer's bottom left. */
export const cornersOf = ({ x, y, z, width, height }: Omit<Panel, 'colour'>): Point3[] => [
  { x, y: y - width / 2, z: z - height / 2 },
  { x, y: y + width / 2, z: z - height / 2 },
  { x, y: y + width / 2, z: z + height / 2 },
  { x, y: y - width / 2, z: z + height / 2 },
];

/** In a tag's own frame: its paper, with a margin of one cell, and its ink. Each layer stands `relief` further out. */
export function panelsOf(tag: Tag, relief: number): Panel[] {
  const { across, ink } = patternOf(tag);
  const cell = tag.size / across;
  const paper = tag.size + 2 * cell;
  return [
    { x: relief, y: 0, z: 0, width: paper, height: paper, colour: PAPER },
    ...ink.map(({ x, y, width, height }) => ({
      x: 2 * relief,
      y: cell * (x + (width - across) / 2),
      z: -cell * (y + (height - across) / 2),
      width: cell * width,
      height: cell * height,
      colour: INK,
    })),
  ];
}

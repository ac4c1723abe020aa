import type { Tag } from '../../../core/world/tag.ts';
import { Picture } from '../../drawing/picture.ts';
import { patternOf } from './pattern.ts';

const MARK = 'marsupial tags';
/** Millimetres around the margin, which a printer cannot fill. The caption stands there. */
const EDGE = 10;
/** Millimetres. A narrower sheet would cut off its caption. */
const LEAST_WIDTH = 110;
const PIXELS_A_CELL = 64;

/** A sheet that prints with a black square of the tag's size. A faint line shows where to cut, outside the margin. */
export function tagToSvg(tag: Pick<Tag, 'family' | 'id' | 'size'>): string {
  const { across, ink } = patternOf(tag);
  const inMm = (cells: number): number => Number(((cells * tag.size * 1000) / across).toFixed(3));
  const paper = inMm(across + 2);
  const [width, height] = [Math.max(LEAST_WIDTH, paper + 2 * EDGE), paper + 2 * EDGE];
  const path = ink.map(
    ({ x, y, width, height }) =>
      `M${inMm(x + 1)} ${inMm(y + 1)}H${inMm(x + 1 + width)}V${inMm(y + 1 + height)}H${inMm(x + 1)}z`,
  );
  return `<svg xmlns="http://www.w3.org/2000/svg" class="${MARK}" width="${width}mm" height="${height}mm" viewBox="${-EDGE} ${-EDGE} ${width} ${height}">
<style>@page { margin: 0 }</style>
<rect x="${-EDGE}" y="${-EDGE}" width="${width}" height="${height}" fill="#fff"/>
<rect width="${paper}" height="${paper}" fill="none" stroke="#ccc" stroke-width="0.1"/>
<path d="${path.join('')}"/>
<text y="${paper + EDGE / 2}" font-family="sans-serif" font-size="2.5" fill="#777">${tag.family}, id ${tag.id}, upright. At 100% the black square is ${inMm(across)} mm wide.</text>
</svg>
`;
}

/** For a screen, or another simulator. It has one cell of white around it. */
export function tagToPng(tag: Pick<Tag, 'family' | 'id'>): Uint8Array {
  const { across, ink } = patternOf(tag);
  const inPixels = (cells: number): number => cells * PIXELS_A_CELL;
  const picture = new Picture(inPixels(across + 2), inPixels(across + 2));
  for (const { x, y, width, height } of ink)
    picture.box({ x: inPixels(x + 1), y: inPixels(y + 1) }, inPixels(width), inPixels(height), 0);
  return picture.toPng(MARK);
}

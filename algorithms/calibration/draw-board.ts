import { Picture } from '../drawing/picture.ts';
import type { Rectangle } from '../geometry/rectangles.ts';
import { type Board, MARKER_SHARE } from './charuco.ts';

/** Millimetres of white around the board, which the detector needs, and which a printer cannot fill. */
const MARGIN = 12;
const PIXELS_A_SQUARE = 200;

const BOARD_MARK = 'marsupial calibrate';

/** A sheet that prints with squares of this many metres. */
export function boardToSvg({ columns, rows }: Board, ink: readonly Rectangle[], square: number): string {
  const inMm = (squares: number): number => Number((squares * square * 1000).toFixed(3));
  const [width, height] = [inMm(columns) + 2 * MARGIN, inMm(rows) + 2 * MARGIN];
  const outline = ({ x, y, width, height }: Rectangle): string =>
    `M${inMm(x)} ${inMm(y)}H${inMm(x + width)}V${inMm(y + height)}H${inMm(x)}z`;
  const caption = `ChArUco ${columns}x${rows}, DICT_4X4_250. At 100% a square is ${inMm(1)} mm, a marker ${inMm(MARKER_SHARE)} mm, and the board ${inMm(columns)} mm wide.`;
  return `<svg xmlns="http://www.w3.org/2000/svg" class="${BOARD_MARK}" width="${width}mm" height="${height}mm" viewBox="${-MARGIN} ${-MARGIN} ${width} ${height}">
<style>@page { size: ${width > height ? 'landscape' : 'portrait'}; margin: 0 }</style>
<rect x="${-MARGIN}" y="${-MARGIN}" width="${width}" height="${height}" fill="#fff"/>
<path d="${ink.map(outline).join('')}"/>
<text y="${inMm(rows) + MARGIN / 2}" font-family="sans-serif" font-size="2.5" fill="#777">${caption}</text>
</svg>
`;
}

/** For a screen, or another simulator. It has half a square of white around it. */
export function boardToPng({ columns, rows }: Board, ink: readonly Rectangle[]): Uint8Array {
  const inPixels = (squares: number): number => Math.round(squares * PIXELS_A_SQUARE);
  const picture = new Picture(inPixels(columns + 1), inPixels(rows + 1));
  for (const { x, y, width, height } of ink)
    picture.box({ x: inPixels(x + 0.5), y: inPixels(y + 0.5) }, inPixels(width), inPixels(height), 0);
  return picture.toPng(BOARD_MARK);
}

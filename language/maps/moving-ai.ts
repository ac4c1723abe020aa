import { type Cell, MOST_CELLS } from '../../algorithms/planning/occupancy.ts';
import { InputError } from '../../core/files/problem.ts';
import { FREE, OCCUPIED, type OccupancyGrid } from '../../core/kernel/floor-map.ts';
import { show } from '../../core/values/ports.ts';

/** Ground and swamp can be crossed. Water, trees and what is out of bounds cannot. */
const [PASSABLE, IMPASSABLE] = ['.GS', '@OTW'];

interface Line {
  readonly text: string;
  refuse(message: string, column?: number): InputError;
}

/** Those that are neither blank nor comments. */
function linesOf(text: string, file: string): Line[] {
  return text.split('\n').flatMap((whole, index) => {
    const indent = whole.length - whole.trimStart().length;
    const refuse: Line['refuse'] = (message, column = 0) =>
      InputError.at({ file, line: index + 1, column: indent + column + 1 }, message);
    return /^\s*(#\s|#?$)/.test(whole) ? [] : [{ text: whole.trim(), refuse }];
  });
}

export const isMovingAiMap = (text: string): boolean =>
  /^\s*(type\s+\w+|(height|width)\s+\d+)\s*$/im.test(text.slice(0, 1000));

/** Reads a map of the Moving AI benchmarks. A point's x is its column, and y its row from the top. */
export function readMovingAiMap(text: string, file: string): OccupancyGrid {
  const lines = linesOf(text, file);
  const top = lines.findIndex((line) => /^map$/i.test(line.text));
  const header = lines[Math.max(top, 0)] as Line;
  if (top < 0) throw header.refuse('No line says "map". Add one between the header and the rows.');
  const [width, height] = ['width', 'height'].map((key) => {
    const line = lines.slice(0, top).find((it) => it.text.toLowerCase().startsWith(key));
    const size = Number(/^\w+\s+(\d+)$/.exec(line?.text ?? '')?.[1]);
    if (size > 0) return size;
    throw (line ?? header).refuse(`The header needs the ${key} in cells. Write it as "${key} 64".`);
  }) as [number, number];
  if (width * height > MOST_CELLS) throw header.refuse(`The map is over the limit of ${MOST_CELLS} cells. Crop it.`);
  const rows = lines.slice(top + 1);
  if (rows.length !== height)
    throw (rows[height] ?? rows.at(-1) ?? header).refuse(
      `The map has ${rows.length} rows, but its height is ${height}. Mend one of them.`,
    );

  const cells = new Uint8Array(width * height);
  for (const [row, { text: letters, refuse }] of rows.entries()) {
    if (letters.length !== width)
      throw refuse(
        `This row has ${letters.length} cells, but the width is ${width}. Mend one of them.`,
        Math.min(width, letters.length),
      );
    for (let column = 0; column < width; column++) {
      const letter = (letters[column] as string).toUpperCase();
      if (!`${PASSABLE}${IMPASSABLE}`.includes(letter))
        throw refuse(`${show(letters[column])} is no terrain. Write "." for free ground, and "@" for a wall.`, column);
      cells[row * width + column] = PASSABLE.includes(letter) ? FREE : OCCUPIED;
    }
  }
  return { width, height, resolution: 1, origin: { x: -0.5, y: -0.5, heading: 0 }, cells };
}

interface Scenario {
  readonly from: Cell;
  readonly to: Cell;
  /** The optimal length that the file gives, and by how much its rounding could be off. */
  readonly length: number;
  readonly precision: number;
}

/** Lengths in the published files have six digits or more, and some were summed with a rounded square root of two. */
const RELATIVE_PRECISION = 1e-5;

/** Reads the scenarios for a map. Columns: bucket, map, width, height, start x, y, goal x, y, optimal length. */
export function readScenarios(text: string, file: string, grid: OccupancyGrid): Scenario[] {
  const lines = linesOf(text, file).filter((line) => !/^version\b/i.test(line.text));
  if (lines.length === 0) throw InputError.at({ file, line: 1, column: 1 }, 'The file has no scenario. Add one.');
  return lines.map(({ text: line, refuse }) => {
    // A map's name may hold spaces, so the columns count from the end.
    const words = [...line.matchAll(/\S+/g)];
    if (words.length < 9)
      throw refuse(
        `A scenario has 9 columns, not ${words.length}. Write bucket, map, width, height, start x, y, goal x, y and length, with tabs between.`,
      );
    const last = words.slice(-7);
    const [, , fromX, fromY, toX, toY, length] = last.map(({ 0: word, index }, column) => {
      const limit = column < 2 || column === 6 ? Number.POSITIVE_INFINITY : column % 2 ? grid.height : grid.width;
      if (!(column === 6 ? /^\d+([.,]\d*)?(e[+-]?\d+)?$/i : /^\d+(\.0*)?$/).test(word))
        throw refuse(
          `Expected ${column === 6 ? 'a length' : 'a whole number'}, not ${show(word)}. Check the columns.`,
          index,
        );
      const value = Number(word.replace(',', '.'));
      if (column === 1 && (Number(last[0]?.[0]) !== grid.width || value !== grid.height))
        throw refuse(
          `This scenario is for a map of ${last[0]?.[0]} by ${word}, but the map is ${grid.width} by ${grid.height}. Give the map that it names.`,
          last[0]?.index,
        );
      if (value >= limit)
        throw refuse(`${word} is off the map, which is ${grid.width} by ${grid.height}. Count from 0.`, index);
      return value;
    }) as [number, number, number, number, number, number, number];
    const decimals = /[.,](\d+)/.exec(last[6]?.[0] ?? '')?.[1]?.length;
    const precision = RELATIVE_PRECISION * length + (decimals ? 10 ** -decimals : 0);
    return { from: { column: fromX, row: fromY }, to: { column: toX, row: toY }, length, precision };
  });
}

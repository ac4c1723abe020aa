import { InvalidArgumentError } from 'commander';
import type { Point } from '../algorithms/geometry/pose.ts';
import { length } from '../core/values/quantities.ts';

/** Reads `x,y`. With a semicolon between, each may have a decimal comma. */
export function parsePoint(text: string): Point {
  const parts = text.replace(/^\s*[([](.*)[)\]]\s*$/, '$1').split(text.includes(';') ? ';' : ',');
  const [x, y] = parts.map((part) => length.safeParse(part.trim()).data);
  if (parts.length !== 2 || x === undefined || y === undefined)
    throw new InvalidArgumentError('Write two numbers with a comma between, such as 1.5,-2.');
  return { x, y };
}

import type { Scan } from '../core/values/samples.ts';
import { type Decoder, textOf } from './decoder.ts';

const LONGEST_REPLY = 32_768;
export const CLOCK_WIDTH = 4;
/** Anywhere in a block, since a damaged reply may have run into this one. */
const OPENING = /(G[DSE]\d{10}|M[DSE]\d{13}|SS\d{6}|PP|BM|QT)\n(..)(.)(?=\n|$)/g;

/** What a Hokuyo says of itself in answer to `PP`. Ranges are in millimetres. */
export interface Geometry {
  readonly DMIN: number;
  readonly DMAX: number;
  /** Steps in a whole turn. */
  readonly ARES: number;
  /** The first step, the last, and the one that points ahead. */
  readonly AMIN: number;
  readonly AMAX: number;
  readonly AFRT: number;
}
const GEOMETRY_KEYS = ['DMIN', 'DMAX', 'ARES', 'AMIN', 'AMAX', 'AFRT'] as const;

/** A distance in millimetres for each `cluster` steps, from the step `first` to the step `last`. */
export interface Distances {
  readonly first: number;
  readonly last: number;
  readonly cluster: number;
  readonly millimetres: readonly number[];
}

/** A SCIP 2.0 reply whose sums are all right. */
export interface Reply {
  readonly echo: string;
  readonly status: string;
  readonly geometry?: Geometry;
  readonly distances?: Distances;
}

/** A decoder of the replies to `PP`, `BM`, `QT`, `SS` and the scan commands. It passes over the others. */
export function scipDecoder(): Decoder<Reply> {
  let rest = '';
  return (bytes) => {
    const blocks = (rest + textOf(bytes).replaceAll('\r', '')).split('\n\n');
    rest = (blocks.pop() as string).slice(-LONGEST_REPLY - 1);
    return blocks.flatMap((block) => replyIn(block.slice(-LONGEST_REPLY)) ?? []);
  };
}

/** Asks for every step of every scan, without end. */
export const streamRequest = ({ AMIN, AMAX }: Geometry): string =>
  `MD${[AMIN, AMAX].map((step) => String(step).padStart(4, '0')).join('')}01000\n`;

export const baudRequest = (baud: number): string => `SS${String(baud).padStart(6, '0')}\n`;

/** Values under `DMIN` are error codes, not distances. */
export function scanOf({ first, cluster, millimetres }: Distances, { DMIN, DMAX, ARES, AFRT }: Geometry): Scan {
  const step = (2 * Math.PI) / ARES;
  return {
    ranges: millimetres.map((value) => (value >= DMIN && value <= DMAX ? value / 1000 : Number.POSITIVE_INFINITY)),
    firstAngle: (first + (cluster - 1) / 2 - AFRT) * step,
    angleStep: cluster * step,
    minRange: DMIN / 1000,
    maxRange: DMAX / 1000,
  };
}

function replyIn(block: string): Reply | undefined {
  for (const { 0: opening, 1: echo = '', 2: status = '', 3: check, index } of block.matchAll(OPENING)) {
    if (sum(status) !== check) continue;
    const body = block.slice(index + opening.length + 1);
    if (body === '') return { echo, status };
    const geometry = echo === 'PP' ? readGeometry(body.split('\n')) : undefined;
    if (geometry) return { echo, status, geometry };
    const distances = echo.length > 2 ? readDistances(echo, body.split('\n')) : undefined;
    if (distances) return { echo, status, distances };
  }
  return undefined;
}

function readGeometry(lines: readonly string[]): Geometry | undefined {
  const sound = lines.filter((line) => line.at(-2) === ';' && sum(line.slice(0, -2)) === line.at(-1));
  const values = new Map(sound.map((line) => [line.slice(0, 4), Number(line.slice(5, -2))]));
  if (!GEOMETRY_KEYS.every((key) => Number.isInteger(values.get(key))) || !values.get('ARES')) return undefined;
  return Object.fromEntries(GEOMETRY_KEYS.map((key) => [key, values.get(key)])) as unknown as Geometry;
}

function readDistances(echo: string, lines: readonly string[]): Distances | undefined {
  const isSound = (line: string): boolean => /^[0-o]{2,65}$/.test(line) && summed(line.slice(0, -1)) === line;
  if (lines[0]?.length !== CLOCK_WIDTH + 1 || !lines.every(isSound)) return undefined;
  const data = lines
    .slice(1)
    .map((line) => line.slice(0, -1))
    .join('');
  const [first, last, cluster] = [Number(echo.slice(2, 6)), Number(echo.slice(6, 10)), Number(echo.slice(10, 12)) || 1];
  const { width, stride } = layoutOf(echo);
  const count = Math.ceil((last - first + 1) / cluster);
  if (count < 1 || data.length !== count * stride) return undefined;
  const millimetres = Array.from({ length: count }, (_, index) => decodeNumber(data, index * stride, width));
  return { first, last, cluster, millimetres };
}

/** The characters of a distance, and those of a step, which with `E` has an intensity too. */
export function layoutOf(echo: string): { width: number; stride: number } {
  const width = echo[1] === 'S' ? 2 : 3;
  return { width, stride: echo[1] === 'E' ? 2 * width : width };
}

function decodeNumber(text: string, at: number, width: number): number {
  let value = 0;
  for (let index = at; index < at + width; index++) value = (value << 6) | (text.charCodeAt(index) - 0x30);
  return value;
}

export const digit = (value: number): string => String.fromCharCode((value & 0x3f) + 0x30);
export const summed = (text: string): string => text + sum(text);

export function sum(text: string): string {
  let total = 0;
  for (let index = 0; index < text.length; index++) total += text.charCodeAt(index);
  return digit(total);
}

import { existsSync, lstatSync, readdirSync, statSync } from 'node:fs';
import { join, parse } from 'node:path';
import { orNothing } from '../core/values/plain-data.ts';

/** Whether anything has this name, even a link that leads nowhere. */
export const isTaken = (path: string): boolean => Boolean(orNothing(() => lstatSync(path)));

export function numbered(first: string, number: number): string {
  const { dir, name, ext } = parse(first);
  return number === 1 ? first : join(dir, `${name}.${number}${ext}`);
}

/** The files `run.mcap`, `run.2.mcap`, `run.3.mcap` and so on that exist, oldest first, and the name of the next. */
export function seriesOf(path: string): { readonly files: readonly string[]; readonly next: string } {
  const { dir, name, ext } = parse(path);
  const pathOf = (number: number): string => numbered(path, number);
  const folder = dir || '.';
  const beside = existsSync(folder) && statSync(folder).isDirectory() ? readdirSync(folder) : [];
  const written = beside.map((file) => Number(file.slice(name.length + 1, file.length - ext.length)));
  const numbers = [...new Set([1, ...written])]
    .filter((number) => Number.isSafeInteger(number) && number > 0 && isTaken(pathOf(number)))
    .sort((a, b) => a - b);
  return { files: numbers.map(pathOf), next: pathOf((numbers.at(-1) ?? 0) + 1) };
}

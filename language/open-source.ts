import { realpathSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { listOf } from '../core/files/fields.ts';
import { InputError, type Place, Problems, startOf } from '../core/files/problem.ts';
import { matchName } from '../core/values/names.ts';
import { orNothing } from '../core/values/plain-data.ts';
import { nameIn, readXml } from '../trees/formats/btcpp/xml.ts';
import { findFile, pathFrom } from './shipped.ts';
import { readSourceFile, type SourceFile } from './source-file.ts';

export const MOST_FILES = 1000;

/** Reads the file that a path or a shipped mission's name means, and refuses one that is past a limit or includes itself. */
export function openSource(name: string): SourceFile {
  const top = readSourceFile(findFile('mission', name, '.', startOf(name)));
  const seen = new Set<string>();
  // What is wrong in an included file is reported later, in one pass with all else.
  const later = new Problems();

  function follow(file: string, includes: readonly Include[], within: readonly string[]): void {
    for (const { path, place } of includes) {
      const next = pathFrom(dirname(file), path);
      refuseCircle(within, next, place);
      if (seen.has(next) || seen.add(next).size > MOST_FILES) continue;
      follow(next, later.attempt(() => includesOf(readSourceFile(next))) ?? [], [...within, realPathOf(next)]);
    }
  }
  follow(top.file, includesOf(top), [realPathOf(top.file)]);
  return top;
}

interface Include {
  readonly path: string;
  readonly place: Place;
}

function includesOf({ file, kind, datum, tree }: SourceFile): Include[] {
  if (tree?.format === 'btcpp') {
    return readXml(tree.text, file).children.flatMap((element) => {
      const path = element.tag === 'include' && !nameIn(element, 'ros_pkg') && nameIn(element, 'path');
      return path ? [{ path, place: element.place }] : [];
    });
  }
  if (kind !== 'mission' && kind !== 'library') return [];
  const entries = datum.entries().flatMap(([key, part]) => (matchName(key, ['use', 'include']) ? listOf(part) : []));
  return entries.flatMap(({ value, place }) => (typeof value === 'string' ? [{ path: value, place }] : []));
}

/** `within` has the real paths of the files that are being read, outermost first. */
export function refuseCircle(within: readonly string[], file: string, place: Place): void {
  const start = within.indexOf(realPathOf(file));
  if (start < 0) return;
  const circle = [...within.slice(start), file].map((path) => basename(path)).join(' -> ');
  throw InputError.at(place, `The files include each other: ${circle}. Remove one of the includes.`);
}

/** A mission from a program has no file of its own. */
export const realPathOf = (path: string): string => orNothing(() => realpathSync(path)) ?? path;

import { isMap } from 'yaml';
import { toDegrees } from '../../algorithms/geometry/angles.ts';
import type { Spot } from '../../core/kernel/robot.ts';
import { orNothing } from '../../core/values/plain-data.ts';
import { Refusal } from './lines.ts';
import { setInOrder } from './settings.ts';
import { set } from './yaml/edits.ts';
import { entryAt, isBlank, nodeAt, type Path } from './yaml/source.ts';

interface PlaceSite {
  readonly file: string;
  readonly path: Path;
}

/**
 * Where a place is written or, for a new one, where it would go: with the other places, or else in the first file.
 * `texts` has the files by name, the one that was opened first.
 */
export function siteOfPlace(texts: ReadonlyMap<string, string>, name: string): PlaceSite & { isNew: boolean } {
  // A world's own places come before the mission's.
  const [first, ...others] = texts;
  const holders = [...others, ...(first ? [first] : [])].flatMap(([file, text]) =>
    [['world', 'places'], ['places']].flatMap((path) =>
      isMap(orNothing(() => nodeAt(text, path))) ? { file, text, path } : [],
    ),
  );
  const holder = holders.find(({ text, path }) => entryAt(text, [...path, name]));
  const { file, path } = holder ?? holders[0] ?? { file: first?.[0] ?? '', path: ['places'] };
  return { file, path: [...path, name], isNew: !holder };
}

const metres = (value: number): string => `${Number(value.toFixed(2))} m`;

function valuesOf({ x, y, heading }: Spot): [string, string][] {
  const turned = heading !== undefined && { heading: `${Math.round(toDegrees(heading))} deg` };
  return Object.entries({ x: metres(x), y: metres(y), ...turned });
}

/** What is as it `was` stays as it is written, and so does its heading unless one is given. */
export function putPlace(text: string, path: Path, spot: Spot, was?: Spot): string {
  const holder = nodeAt(text, path.slice(0, -1));
  if (!isBlank(holder) && !isMap(holder))
    throw new Refusal("The places are in a file that is not one of this mission's own.");
  const pairs = valuesOf(spot);
  if (!isMap(nodeAt(text, path)))
    return setInOrder(text, path, `{ ${pairs.map((pair) => pair.join(': ')).join(', ')} }`);
  const old = new Map(was && valuesOf(was));
  return pairs.reduce((now, [key, value]) => (old.get(key) === value ? now : set(now, [...path, key], value)), text);
}

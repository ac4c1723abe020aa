import type { Datum } from '../../core/files/datum.ts';
import { InputError, startOf } from '../../core/files/problem.ts';
import { isRecord } from '../../core/values/plain-data.ts';
import { findFile, shipped } from '../shipped.ts';
import { readSourceFile } from '../source-file.ts';

/** The rig that a name or a path means, looked for from `folder`. */
export function readRig(source: string, folder = '.', place = startOf(source)): Datum {
  const { file, kind, datum } = readSourceFile(findFile('rig', source, folder, place));
  // A rig that lacks its drivers looks like a mission, and is best told what it lacks.
  const robots = datum.at('robots').entries();
  const isMission = [datum, ...robots.map(([, robot]) => robot)].some((it) => !it.at('do').isEmpty);
  const what = kind === 'rig' || (kind === 'mission' && !isMission) ? undefined : `a ${kind}, not a rig`;
  if (!what && isRecord(datum.value)) return datum;
  // A shipped rig has the name of its mission or its model, and the user may keep a copy of that.
  const namesake = what && shipped('rig').get(source);
  if (namesake) return readRig(namesake);
  const fix = 'Name a file that starts with "version: 1" and has "drivers".';
  throw InputError.at(startOf(file), `This is ${what ?? (datum.isEmpty ? 'empty' : 'not a rig')}. ${fix}`);
}

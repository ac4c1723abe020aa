import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { dirname, join, relative, resolve, sep } from 'node:path';
import { InputError, startOf } from '../core/files/problem.ts';
import { readTextFile } from '../core/files/text-file.ts';
import { orNothing } from '../core/values/plain-data.ts';
import type { Plan } from '../language/plan.ts';
import { isFile, pathFrom, shipped, shippedPathOf } from '../language/shipped.ts';
import type { RecordedPath, RecordedSource } from '../recording/header.ts';

/** The key of the mission's own file, which may be replayed under another name. */
const MISSION = '.';

const pathBetween = (folder: string, file: string): string => relative(folder, file).split(sep).join('/');

export const locateFile = (file: string, recording: string): RecordedPath => ({
  path: resolve(file),
  fromRecording: pathBetween(dirname(recording), file),
});

/** A project that was copied together with its recording comes before the original. */
export const findFile = ({ fromRecording, path }: RecordedPath, recording: string): string | undefined =>
  [fromRecording, path].map((it) => pathFrom(dirname(recording), it)).find(existsSync);

/** Where a plan's mission is, in ways that outlast a move of the project or of the package. */
export function locateMission({ origin: { file } }: Plan, recording: string): RecordedSource['mission'] {
  if (file === undefined) return undefined;
  const path = resolve(file);
  const [name] = [...shipped('mission')].find(([, shippedFile]) => shippedFile === path) ?? [];
  return name === undefined ? locateFile(path, recording) : { shipped: name };
}

/** The file to load for a recording. */
export function findMission({ mission }: RecordedSource, recording: string): string {
  const refuse = (cause: string): InputError =>
    InputError.at(startOf(recording), `${cause}. Name the mission's file with --mission.`);
  if (!mission) throw refuse('The recorded mission was given by a program, and has no file');
  const found = 'shipped' in mission ? shipped('mission').get(mission.shipped) : findFile(mission, recording);
  if (found) return found;
  throw refuse(`The recorded mission, ${'shipped' in mission ? mission.shipped : mission.path}, is not there`);
}

/** Of the text as it is read, so that other line ends or another encoding are no change. */
export function hashFiles({ origin: { file: mission, files } }: Plan): RecordedSource['files'] {
  const keyOf = (file: string): string => {
    if (file === mission) return MISSION;
    const ours = shippedPathOf(file);
    return ours ? `shipped:${ours}` : pathBetween(dirname(mission ?? MISSION), file);
  };
  const hashes = withImports(files).flatMap((file) => {
    const text = textOf(file);
    return text === undefined ? [] : [[keyOf(file), createHash('sha256').update(text).digest('hex')]];
  });
  return Object.fromEntries(hashes);
}

/** The files that differ from the recorded run's, or that only one of the two uses. */
export function changedFiles({ files: then }: RecordedSource, plan: Plan): string[] {
  const now = hashFiles(plan);
  const pathOf = (key: string): string => {
    if (key === MISSION) return plan.origin.file ?? 'the mission';
    return key.startsWith('shipped:') ? key : join(dirname(plan.origin.file ?? MISSION), key);
  };
  return Object.keys({ ...then, ...now })
    .filter((key) => then[key] !== now[key])
    .map(pathOf);
}

const MODULE = /\.[cm]?[jt]sx?$/i;
const ENDINGS = ['.js', '.mjs', '.cjs', '.ts', '.tsx', '.mts', '.cts', '.json'];
/** A relative path after `from`, `import`, `import(` or `require(`. */
const IMPORT = /\b(?:from|import|require)\s*\(?\s*(['"`])(\.\.?(?:\/[^'"`\n]*)?)\1/g;

/**
 * The files, and all that the modules among them import by a relative path, at any depth. It reads their text, because
 * a loader hears of a module only the first time that a process imports it.
 */
function withImports(files: readonly string[]): string[] {
  const found = new Map(files.map((file) => [resolve(file), file]));
  for (const file of found.values()) {
    if (!MODULE.test(file)) continue;
    for (const [, , written = ''] of textOf(file)?.matchAll(IMPORT) ?? []) {
      const imported = candidates(join(dirname(file), written)).find(isFile);
      if (imported && !found.has(resolve(imported))) found.set(resolve(imported), imported);
    }
  }
  return [...found.values()];
}

/** A file that has gone, or that is too large or not text, has none. */
const textOf = (file: string): string | undefined => orNothing(() => readTextFile(file));

/** TypeScript lets `./a.js` mean `./a.ts`. */
const candidates = (path: string): string[] => [
  path,
  ...ENDINGS.map((ending) => path + ending),
  ...ENDINGS.map((ending) => join(path, `index${ending}`)),
  path.replace(/\.([cm]?)js(x?)$/, '.$1ts$2'),
];

import { basename, dirname, join, relative, resolve } from 'node:path';
import { z } from 'zod';
import type { Program } from '../core/contracts/program.ts';
import type { Datum } from '../core/files/datum.ts';
import { PACKAGE_FOLDER } from '../core/files/package-folder.ts';
import { InputError, messageOf, type Place, type Problems } from '../core/files/problem.ts';
import { partsOf } from '../drivers/program/program-tasks.ts';
import { askDeclaration } from '../drivers/program/running-program.ts';
import { readHello } from '../protocols/program-lines.ts';
import { readBySchema } from './by-schema.ts';
import type { Library } from './library.ts';
import { isFile } from './shipped.ts';

const word = z.string().regex(/^[^\0]*$/, 'It must not hold a zero byte');
const listed = z.strictObject({
  command: z
    .array(z.preprocess((given) => (typeof given === 'number' ? String(given) : given), word))
    .refine(([file]) => Boolean(file), 'Name the program first, as in [./detector, --fast]'),
});

/** A mission whose programs are being loaded. */
export interface Host {
  readonly file: string;
  readonly library: Library;
  readonly problems: Problems;
  /** Declarations from a recording. Their programs are not started. */
  readonly recorded: Readonly<Record<string, unknown>> | undefined;
}

/** Loads a Python file under `use`. Its name starts with `./`, so that it cannot be taken for a flag. */
export const loadPython = (file: string, place: Place, host: Host): Promise<void> =>
  load(['python3', `./${basename(file)}`], dirname(file), place, host);

/** Loads `{ command: [...] }` under the `use` of a file in `folder`. */
export async function loadCommand(entry: Datum, folder: string, host: Host): Promise<void> {
  const command = readBySchema(listed, entry, host.problems)?.command as Program['command'] | undefined;
  if (!command) host.library.isPartial = true;
  else {
    // So that a replay can tell when one has changed.
    host.library.files.push(...command.map((word) => join(folder, word)).filter(isFile));
    await load(command, folder, entry.place, host);
  }
}

async function load(command: Program['command'], folder: string, place: Place, host: Host): Promise<void> {
  const { library, problems, recorded } = host;
  const key = JSON.stringify([relative(dirname(host.file), folder), ...command]);
  if (Object.hasOwn(library.programs, key)) return;
  const label = command.join(' ');
  const program = { command, label, folder: resolve(folder), helperFolder: join(PACKAGE_FOLDER, 'python') };
  const known = readHello(recorded?.[key]);
  const hello = known.ok ? known.value : await askDeclaration(program);
  if (typeof hello === 'string') {
    const isSilent = / ended with code 0\./.test(hello);
    throw InputError.at(
      place,
      isSilent ? `${label} declared nothing. End a Python file with marsupial.serve().` : hello,
    );
  }
  library.programs[key] = hello;
  try {
    const parts = partsOf(program, hello);
    for (const part of parts) library.add(part, place, problems);
    if (parts.length === 0)
      problems.warn(place, `${label} declares no skill or sensor. Mark each with @marsupial.skill.`);
  } catch (error) {
    throw InputError.at(place, `In ${label}, ${messageOf(error)}`);
  }
}

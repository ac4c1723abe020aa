import { readFileSync, statSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { getBOMEncoding } from '@exodus/bytes/encoding-lite.js';
import { InputError, messageOf, type Place, startOf } from './problem.ts';

/** The most that a mission, world, model, machine or tree file may hold. */
export const LARGEST_FILE_BYTES = 8 * 1024 * 1024;
/** The most that a log or a graph may hold, once unpacked. */
const LARGEST_DATA_BYTES = 256 * 1024 * 1024;
const NOT_UTF_8 = 'it is not text in UTF-8. Save it as UTF-8';

let draftOf: ((file: string) => string | undefined) | undefined;

/** For the editor's checks, which have a thread to themselves: `drafts` hears of each file, and may give its unsaved text. */
export function readThrough(drafts: typeof draftOf): void {
  draftOf = drafts;
}

/** Reads a user's file as text with `\n` line ends. An error points at `wantedAt`, the place that names the file. */
export function readTextFile(file: string, wantedAt: Place = startOf(file)): string {
  const draft = draftOf?.(file);
  return draft === undefined ? readText(file, wantedAt, LARGEST_FILE_BYTES, (bytes) => bytes) : tidyText(draft);
}

/** Reads a log or a graph as text. It may be large, and gzipped whatever its name. */
export const readDataFile = (file: string): string => readText(file, startOf(file), LARGEST_DATA_BYTES, gunzipIfPacked);

function gunzipIfPacked(bytes: Uint8Array): Uint8Array {
  if (bytes[0] !== 0x1f || bytes[1] !== 0x8b) return bytes;
  try {
    return gunzipSync(bytes, { maxOutputLength: LARGEST_DATA_BYTES });
  } catch (error) {
    throw new Error(
      (error as NodeJS.ErrnoException).code === 'ERR_BUFFER_TOO_LARGE'
        ? `unpacked, it is over the limit of ${LARGEST_DATA_BYTES >> 20} MiB. Split it`
        : `its gzip data is damaged (${messageOf(error)}). Copy or pack it again`,
    );
  }
}

function readText(file: string, wantedAt: Place, largest: number, unpack: (bytes: Uint8Array) => Uint8Array): string {
  const refuse = (cause: string): InputError => InputError.at(wantedAt, `Cannot read ${file}: ${cause}.`);
  try {
    const stats = statSync(file, { throwIfNoEntry: false });
    if (!stats) throw refuse('there is no such file. Check the path');
    if (!stats.isFile()) throw refuse(`it is ${stats.isDirectory() ? 'a folder' : 'not a plain file'}. Name a file`);
    if (stats.size > largest) throw refuse(`it is over the limit of ${largest >> 20} MiB. Split it`);
    const bytes = unpack(readFileSync(file));
    const text = new TextDecoder(getBOMEncoding(bytes) ?? 'utf-8', { fatal: true }).decode(bytes);
    if (text.includes('\0')) throw refuse(NOT_UTF_8);
    return tidyText(text);
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw refuse(
      (error as NodeJS.ErrnoException).code === 'ERR_ENCODING_INVALID_ENCODED_DATA' ? NOT_UTF_8 : messageOf(error),
    );
  }
}

/** Drops a byte order mark, makes every line end `\n`, and gives each accented letter one encoding. */
export const tidyText = (text: string): string =>
  text
    .replace(/^\uFEFF+/, '')
    .replace(/\r+\n|\r/g, '\n')
    .normalize('NFC');

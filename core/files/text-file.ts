import { readFileSync, statSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { InputError, messageOf, type Place, startOf } from './problem.ts';

/** The most that a mission, world, model, machine or tree file may hold. */
export const LARGEST_FILE_BYTES = 8 * 1024 * 1024;
/** The most that a log or a graph may hold, once unpacked. */
const LARGEST_DATA_BYTES = 256 * 1024 * 1024;

/** Reads a user's file as text with `\n` line ends. An error points at `wantedAt`, the place that names the file. */
export function readTextFile(file: string, wantedAt: Place = startOf(file)): string {
  return readText(file, wantedAt, LARGEST_FILE_BYTES, (bytes) => bytes);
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
    const text = decode(unpack(readFileSync(file)));
    if (text.includes('\0')) throw refuse('it is not text. Save it as UTF-8');
    return tidyText(text);
  } catch (error) {
    throw error instanceof InputError ? error : refuse(messageOf(error));
  }
}

/** Drops a byte order mark, makes every line end `\n`, and gives each accented letter one encoding. */
export const tidyText = (text: string): string =>
  text
    .replace(/^\uFEFF+/, '')
    .replace(/\r+\n|\r/g, '\n')
    .normalize('NFC');

/** UTF-16 shows in its mark or its zero bytes. What is not valid UTF-8 is taken for Windows-1252. */
function decode(bytes: Uint8Array): string {
  const [first, second] = bytes;
  if ((first === 0xff && second === 0xfe) || (first && second === 0)) return new TextDecoder('utf-16le').decode(bytes);
  if ((first === 0xfe && second === 0xff) || (first === 0 && second)) return new TextDecoder('utf-16be').decode(bytes);
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes);
  } catch {
    // Streaming avoids a shortcut in some versions of Node that reads this encoding as Latin-1.
    return new TextDecoder('windows-1252').decode(bytes, { stream: true });
  }
}

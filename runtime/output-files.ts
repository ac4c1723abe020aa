import { closeSync, existsSync, lstatSync, openSync, readlinkSync, readSync, realpathSync, statSync } from 'node:fs';
import { basename, dirname, join, parse, resolve } from 'node:path';
import { InputError, messageOf, startOf } from '../core/files/problem.ts';

/** Enough to tell what wrote a file. */
const START_BYTES = 1 << 18;
const MARKS = ['.stop', '.behind', '.reserve'];
const MOST_LINKS = 40;
const FOLDS_CASE = process.platform === 'darwin' || process.platform === 'win32';

/** A file that is about to be written. */
export interface Output {
  /** What has named it, such as `--trace`. */
  readonly flag: string;
  readonly path: string;
  /** What it is, such as `a trace`. */
  readonly kind: string;
  /** Whether a file that starts so, in Latin-1, is safe to hand to the writer. */
  accepts(start: string): boolean;
  /** Whether `run.2.mcap`, `run.3.mcap` and so on may be written too. */
  readonly isSeries?: boolean;
}

/**
 * The one rule for all that is written: no output is an input or another output, and a file that is there is replaced
 * only if it is an earlier output of the same kind. Throws an `InputError`, and touches nothing.
 */
export function checkOutputs(outputs: readonly Output[], inputs: readonly string[] = []): void {
  const read = new Set(inputs.filter(existsSync).map(identityOf));
  const files = outputs.filter(({ path }) => !isStream(path));
  for (const output of files) {
    const { flag, path, kind } = output;
    const refuse = (cause: string, fix = `Give ${flag} another file`): InputError =>
      InputError.at(startOf(flag.startsWith('--') ? flag : path), `${cause}. ${fix}.`);
    if (read.has(identityOf(path))) throw refuse(`${path} is an input, and would be overwritten`);
    const rival = files.find((other) => other.flag !== flag && writes(other, path));
    if (rival) throw refuse(`${path} would be overwritten, since ${rival.flag} writes it too`);
    let start: string;
    try {
      start = firstText(path);
    } catch (error) {
      throw refuse(`Cannot write ${path}: ${messageOf(error)}`, 'Check the path');
    }
    if (start !== '' && !output.accepts(start))
      throw refuse(
        `${path} exists and is not ${kind}, so it is not overwritten`,
        `Move it, or give ${flag} another file`,
      );
  }
}

/** What a run's recording and checkpoint write. The flags are named as the command or the program names them. */
export function outputsOfRun(
  { record, checkpoint }: { readonly record?: string | undefined; readonly checkpoint?: string | undefined },
  prefix = '',
): Output[] {
  const outputs: Output[] = [];
  if (record) {
    // The recorder replaces nothing. After a power cut, the last recording may hold anything.
    const accepts = (start: string): boolean => /\.mcap$/i.test(record) || start.startsWith('\x89MCAP');
    outputs.push({ flag: `${prefix}record`, path: record, kind: 'a recording', accepts, isSeries: true });
  }
  if (checkpoint) {
    const [flag, real] = [`${prefix}checkpoint`, realPathOf(checkpoint)];
    outputs.push(
      // The first is read before it is written, and a lock is never written to.
      { flag, path: checkpoint, kind: 'a checkpoint', accepts: () => true },
      { flag, path: `${real}.lock`, kind: 'a lock', accepts: () => true },
      { flag, path: `${real}.tmp`, kind: "a checkpoint's draft", accepts: isDraft },
      ...MARKS.map((ending) => ({ flag, path: real + ending, kind: "a checkpoint's mark", accepts: isMark })),
    );
  }
  return outputs;
}

/** A crash leaves any first part of a checkpoint, and a power cut may leave zeros. */
function isDraft(start: string): boolean {
  const head = '{"format":"marsupial-checkpoint"';
  return head.startsWith(start.slice(0, head.length).replace(/\0.*/s, '').trim());
}

/** A mark holds a part of a stop's note, or the random bytes of the reserve that it was made from. */
const isMark = (start: string): boolean => '{"reason":'.startsWith(start.slice(0, 10)) || start.includes('\0');

function writes({ path: own, isSeries }: Output, path: string): boolean {
  if (identityOf(own) === identityOf(path)) return true;
  if (!isSeries) return false;
  const { dir, name, ext } = parse(own);
  const number = /\.\d+(?=(\.[^.]*)?$)/.exec(basename(realPathOf(path)))?.[0];
  return number !== undefined && identityOf(join(dir, `${name}${number}${ext}`)) === identityOf(path);
}

/** A terminal, a pipe or /dev/null keeps nothing. */
function isStream(path: string): boolean {
  if (!existsSync(path)) return false;
  const stats = statSync(path);
  return stats.isCharacterDevice() || stats.isFIFO() || stats.isSocket();
}

/** The same for any two paths of one file, be they links or spelt differently, and whether or not it exists yet. */
export function identityOf(path: string): string {
  if (!existsSync(path)) return FOLDS_CASE ? realPathOf(path).toLowerCase() : realPathOf(path);
  const { dev, ino } = statSync(path, { bigint: true });
  return `${dev}:${ino}`;
}

/** Where a write would land. It follows a link whose target does not exist yet. */
function realPathOf(given: string): string {
  let path = given;
  try {
    for (let links = 0; links < MOST_LINKS; links++) {
      const folder = realpathSync.native(dirname(path));
      path = join(folder, basename(path));
      if (!lstatSync(path).isSymbolicLink()) break;
      path = resolve(folder, readlinkSync(path));
    }
  } catch {
    // The way ends here.
  }
  return resolve(path);
}

/** Enough of a file to tell what wrote it, in Latin-1. */
export function firstText(path: string): string {
  if (!existsSync(path)) return '';
  if (statSync(path).isDirectory()) throw new Error('it is a folder');
  const [file, bytes] = [openSync(path, 'r'), Buffer.alloc(START_BYTES)];
  try {
    return bytes.toString('latin1', 0, readSync(file, bytes));
  } finally {
    closeSync(file);
  }
}

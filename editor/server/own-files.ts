import { readFileSync, unwatchFile, watchFile } from 'node:fs';
import { basename, dirname, extname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { getBOMEncoding } from '@exodus/bytes/encoding-lite.js';
import { Subject } from 'rxjs';
import writeFileAtomic from 'write-file-atomic';
import { PACKAGE_FOLDER } from '../../core/files/package-folder.ts';
import { readTextFile } from '../../core/files/text-file.ts';
import { orNothing } from '../../core/values/plain-data.ts';
import { realPathOf } from '../../language/open-source.ts';
import { isFile } from '../../language/shipped.ts';

export const EDITED_EXTENSIONS = ['.yaml', '.yml', '.json', '.xml'];
/** Milliseconds. Polling sees every way in which another editor may replace a file. */
const WATCH_PERIOD = 250;

function isInside(path: string, folder: string): boolean {
  const steps = relative(folder, path);
  return steps.split(sep)[0] !== '..' && !isAbsolute(steps);
}

const encodingOf = (bytes: Uint8Array): string => getBOMEncoding(bytes) ?? 'utf-8';

/**
 * The only files that a page can read and write: the one that was opened, and those that it names within the project.
 * The project is the working folder if the file is in that, and else the file's own folder.
 */
export class OwnFiles {
  readonly main: string;
  /** The path of each watched file, when it has changed on the disk. */
  readonly changed$ = new Subject<string>();
  readonly #project: string;
  readonly #paths = new Map<string, string>();
  readonly #watchers = new Map<string, () => void>();

  constructor(main: string) {
    this.main = resolve(main);
    const [here, folder] = [realPathOf(process.cwd()), realPathOf(dirname(this.main))];
    this.#project = isInside(folder, here) && dirname(here) !== here ? here : folder;
    this.#paths.set(basename(main), this.main);
    this.#watch(this.main);
  }

  get names(): string[] {
    return [...this.#paths.keys()];
  }

  nameOf = (path: string): string => relative(dirname(this.main), path).split(sep).join('/');

  has = (path: string): boolean => this.#paths.has(this.nameOf(path));

  pathOf(name: string): string {
    const path = this.#paths.get(name);
    if (path === undefined) throw new Error(`${name} is not one of this mission's own files.`);
    return path;
  }

  /** Takes note of the files that a check has read. Those that can be edited are `data`. */
  admit(read: readonly string[], data: readonly string[]): void {
    for (const path of read) if (isFile(path) && !this.#isShipped(path)) this.#watch(path);
    for (const path of data) {
      const real = realPathOf(path);
      const isEdited = EDITED_EXTENSIONS.includes(extname(real).toLowerCase());
      const isKnown = [...this.#paths.values()].some((other) => realPathOf(other) === real);
      if (isEdited && !isKnown && isInside(real, this.#project) && !this.#isShipped(path))
        this.#paths.set(this.nameOf(path), path);
    }
  }

  /** With its byte order mark and its line ends, or `null` if it is not there. */
  read(name: string): string | null {
    const path = this.pathOf(name);
    if (!isFile(path)) return null;
    // This refuses what `check` would, such as another encoding.
    readTextFile(path);
    const bytes = readFileSync(path);
    return new TextDecoder(encodingOf(bytes), { ignoreBOM: true }).decode(bytes);
  }

  /** Tells whether it has. It does not if the disk holds anything but `over`. */
  write(name: string, text: string, over: string | null): boolean {
    if (this.read(name) !== over) return false;
    const path = this.pathOf(name);
    const encoding = encodingOf(orNothing(() => readFileSync(path)) ?? new Uint8Array());
    const bytes = Buffer.from(text, encoding === 'utf-8' ? 'utf8' : 'utf16le');
    writeFileAtomic.sync(path, encoding === 'utf-16be' ? bytes.swap16() : bytes);
    return true;
  }

  close(): void {
    for (const [path, listener] of this.#watchers) unwatchFile(path, listener);
  }

  #isShipped(path: string): boolean {
    const shipped = realPathOf(join(PACKAGE_FOLDER, 'missions'));
    return isInside(realPathOf(path), shipped) && !isInside(realPathOf(this.main), shipped);
  }

  #watch(path: string): void {
    if (this.#watchers.has(path)) return;
    const listener = (): void => this.changed$.next(path);
    this.#watchers.set(path, listener);
    watchFile(path, { interval: WATCH_PERIOD }, listener);
  }
}

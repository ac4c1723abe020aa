// The guardian imports this file, so it imports nothing but Node.
import { randomBytes } from 'node:crypto';
import { existsSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { dirname } from 'node:path';

/** Bytes of the reserve beyond the checkpoint's own size: the stop's note, and what rounding up to blocks takes. */
const MARGIN = 32_768;

export interface StopNote {
  readonly reason: string;
  /** The team that the run was in, and the last clearing of that team's stop that it knew of. */
  readonly team?: { readonly name: string; readonly clearance?: string | undefined } | undefined;
}

/**
 * The files beside a checkpoint that keep it from being resumed. Only their names count, and a name can be given by
 * renaming a file that is kept in reserve, so they work on a full disk.
 */
export class Marks {
  /** The checkpoint's real path. */
  readonly path: string;
  readonly #stop: string;
  readonly #behind: string;
  readonly #reserve: string;
  #reserved = 0;

  constructor(path: string) {
    this.path = path;
    [this.#stop, this.#behind, this.#reserve] = [`${path}.stop`, `${path}.behind`, `${path}.reserve`];
  }

  /** The emergency stop that nobody has cleared yet. */
  get stop(): StopNote | undefined {
    if (!existsSync(this.#stop)) return undefined;
    const note = attempt(() => JSON.parse(readFileSync(this.#stop, 'utf8')));
    return typeof note?.reason === 'string' ? note : { reason: 'its reason could not be saved' };
  }

  /** Whether the run went on after the checkpoint could last be saved. */
  get isBehind(): boolean {
    return existsSync(this.#behind);
  }

  /** Returns whether the mark is there. */
  markStopped(note: StopNote): boolean {
    this.#spendOn(this.#stop);
    attempt(() => writeFileSync(this.#stop, `${JSON.stringify(note)}\n`));
    void this.flush();
    return existsSync(this.#stop);
  }

  markBehind(): void {
    attempt(() => writeFileSync(this.#behind, ''));
    if (!this.isBehind) this.#spendOn(this.#behind);
    void this.flush();
  }

  /** A text of this many bytes has been saved. Room for one more is set aside, unless it was the last. */
  saved(bytes: number): void {
    attempt(() => rmSync(this.#behind, { force: true }));
    if (bytes + MARGIN <= this.#reserved) return;
    const size = 2 * (bytes + MARGIN);
    // A file system that compresses would set nothing aside for zeros.
    attempt(() => {
      writeFileSync(this.#reserve, randomBytes(size - this.#reserved), { flag: this.#reserved > 0 ? 'a' : 'w' });
      this.#reserved = size;
    });
  }

  /** Gives the room back, for the last save. */
  freeReserve(): void {
    this.#reserved = Number.POSITIVE_INFINITY;
    attempt(() => writeFileSync(this.#reserve, '', { flag: existsSync(this.#reserve) ? 'w' : 'r' }));
  }

  removeReserve(): void {
    attempt(() => rmSync(this.#reserve, { force: true }));
  }

  clearStop(): void {
    rmSync(this.#stop, { force: true });
  }

  clear(): void {
    this.clearStop();
    rmSync(this.#behind, { force: true });
  }

  /** Resolves once the marks would outlast a power cut. */
  async flush(): Promise<void> {
    const folder = await open(dirname(this.path), 'r').catch(() => undefined);
    await folder?.sync().catch(() => undefined);
    await folder?.close();
  }

  #spendOn(mark: string): void {
    this.#reserved = Number.POSITIVE_INFINITY;
    attempt(() => renameSync(this.#reserve, mark));
  }
}

/** The disk may be failing, and what can still be done must be. */
function attempt<Value>(action: () => Value): Value | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}

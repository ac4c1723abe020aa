import { createHash } from 'node:crypto';
import { appendFileSync, existsSync, mkdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { z } from 'zod';
import { stateFolder } from '../../core/files/state-folder.ts';

/** Bytes that each copy takes on the disk from the start. */
const RESERVED = 32_768;

export const digestOf = (text: string): string => createHash('sha256').update(text).digest('hex').slice(0, 32);

/**
 * A value in the user's state folder, which outlasts a kill, a power cut and a full disk. Two copies are overwritten in
 * turn and in place, so a write needs no new block, and one that is torn leaves the other.
 */
export class StateFile<Value> {
  readonly path: string;
  readonly #schema: z.ZodType<Value>;

  constructor(name: string, schema: z.ZodType<Value>) {
    this.path = join(stateFolder(), name);
    this.#schema = schema;
  }

  /** Takes the room that later writes need. */
  reserve(): void {
    mkdirSync(dirname(this.path), { recursive: true, mode: 0o700 });
    for (const copy of this.#copies) {
      const missing = RESERVED - sizeOf(copy);
      if (missing > 0) appendFileSync(copy, ' '.repeat(missing), { mode: 0o600, flush: true });
    }
  }

  /** Nothing, if it was never written. Throws if it was, and no copy is whole. */
  read(): Value | undefined {
    const texts = this.#texts();
    const newest = newestOf(texts);
    if (!newest && texts.every((text) => text === '')) return undefined;
    const parsed = newest && this.#schema.safeParse(JSON.parse(newest.json));
    if (!parsed?.success) throw new Error(`${this.path}.0 and .1 are damaged. Delete them to start afresh`);
    return parsed.data;
  }

  /** Returns when the value is on the disk. */
  write(value: Value): void {
    this.reserve();
    const count = (newestOf(this.#texts())?.count ?? -1) + 1;
    const copy = this.#copies[count % 2] as string;
    const entry = `${count} ${JSON.stringify(value)}`;
    const line = Buffer.from(`${digestOf(entry)} ${entry}`);
    const padding = Buffer.alloc(Math.max(0, sizeOf(copy) - line.length), ' ');
    writeFileSync(copy, Buffer.concat([line, padding]), { flag: 'r+', flush: true });
  }

  get #copies(): string[] {
    return [`${this.path}.0`, `${this.path}.1`];
  }

  #texts(): string[] {
    return this.#copies.map((copy) => (sizeOf(copy) > 0 ? readFileSync(copy, 'utf8').trim() : ''));
  }
}

/** In a folder that this user may not enter, nothing has been written. */
const sizeOf = (path: string): number => (existsSync(path) ? statSync(path).size : 0);

function newestOf(texts: readonly string[]): { count: number; json: string } | undefined {
  const whole = texts.flatMap((text) => {
    const [, digest, entry = '', count, json = ''] = /^(\w+) ((\d+) (.*))$/s.exec(text) ?? [];
    return digest === digestOf(entry) ? [{ count: Number(count), json }] : [];
  });
  return whole.sort((a, b) => b.count - a.count)[0];
}

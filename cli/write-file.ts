import { existsSync, statSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { messageOf } from '../core/problem.ts';
import { UsageError } from './terminal.ts';

/** Writes a file that a flag has named. If that fails, the flag is at fault. */
export function writeFile(path: string, content: string | Uint8Array): void {
  try {
    writeFileSync(path, content);
  } catch (error) {
    throw new UsageError(`${path} cannot be written: ${messageOf(error)}. Check the folder.`);
  }
}

/** The same for any two paths of one file, be they links or spelt differently. */
export function identityOf(path: string): string {
  if (!existsSync(path)) return resolve(path);
  const { dev, ino } = statSync(path);
  return `${dev}:${ino}`;
}

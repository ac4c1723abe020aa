import { writeFileSync } from 'node:fs';
import { messageOf } from '../core/files/problem.ts';
import { UsageError } from './terminal.ts';

/** Writes a file that a flag has named. If that fails, the flag is at fault. */
export function writeFile(path: string, content: string | Uint8Array): void {
  try {
    writeFileSync(path, content);
  } catch (error) {
    throw new UsageError(`${path} cannot be written: ${messageOf(error)}. Check the folder.`);
  }
}

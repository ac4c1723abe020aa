import { existsSync, realpathSync } from 'node:fs';
import { relative, resolve } from 'node:path';
import type { Problem } from '../../core/files/problem.ts';

/** What `marsupial reload` sends a run, as a line of JSON. */
export interface Request {
  /** Seconds to wait for a safe moment. */
  readonly within: number;
}

/** What the run answers, a line of JSON each. Any but `waiting` is the last. */
export type Answer =
  | { readonly status: 'waiting'; readonly reason: string }
  | { readonly status: 'reloaded'; readonly mission: string; readonly changes: readonly string[] }
  | { readonly status: 'invalid'; readonly problems: readonly Problem[] }
  | { readonly status: 'failed'; readonly reason: string };

/** Bytes. Past this, the system would cut a socket's path short. */
const LONGEST_PATH = 103;

/** The Unix socket of the run that uses this checkpoint. Throws if its path is too long. */
export function socketOf(checkpoint: string): string {
  const whole = `${existsSync(checkpoint) ? realpathSync(checkpoint) : resolve(checkpoint)}.sock`;
  const path = [whole, `./${relative('.', whole)}`].find((it) => Buffer.byteLength(it) <= LONGEST_PATH);
  if (path === undefined)
    throw new Error(`${whole} is over ${LONGEST_PATH} bytes, too long for a socket. Run the command in that folder`);
  return path;
}

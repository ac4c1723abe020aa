import { fork } from 'node:child_process';
import { builtFile } from '../../core/files/package-folder.ts';
import { InputError, messageOf, type Problem, startOf } from '../../core/files/problem.ts';
import type { Variation } from '../../language/params.ts';
import type { Identity } from '../../recording/checkpoint/format.ts';
import { parseExact } from '../../recording/exact-json.ts';
import type { Setup } from '../../verify/setup.ts';

/** Seconds that loading the files may take. */
const LOAD_TIMEOUT = 60;

export interface ToCheck extends Pick<Variation, 'seed' | 'set'> {
  readonly setup: Setup;
}

export type Checked =
  { readonly identity: Identity; readonly terms: string } | { readonly problems: readonly Problem[] };

/** Reads the mission's files as they are now, modules too, in a process of its own. */
export function checkApart(given: ToCheck, signal: AbortSignal): Promise<Checked> {
  const limits = { signal, timeout: LOAD_TIMEOUT * 1000, killSignal: 'SIGKILL' } as const;
  const child = fork(builtFile('cli/reload/check-process.js'), {
    ...limits,
    stdio: 'ignore',
    serialization: 'advanced',
  });
  child.send(given);
  return new Promise((resolve) => {
    const fail = (why: string): void =>
      resolve({ problems: InputError.at(startOf(given.setup.mission), `It cannot be checked: ${why}.`).problems });
    child.once('message', (text) => resolve(parseExact(String(text)) as Checked));
    child.on('error', (error) => fail(messageOf(error)));
    child.once('close', () => fail(`a module ends the process, or takes over ${LOAD_TIMEOUT} s to load`));
  });
}

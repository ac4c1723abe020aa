import { existsSync, readFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';

const listed = JSON.parse(readFileSync(new URL('../../scripts/system-packages.json', import.meta.url), 'utf8'));
const folders = [...(process.env.PATH ?? '').split(delimiter), '/usr/sbin'];

/** The path of a program that scripts/system-packages.json lists, if it is installed. */
export function findProgram(program: string): string | undefined {
  if (!(program in listed)) throw new Error(`Add ${program} to scripts/system-packages.json, so that it is installed.`);
  return folders.map((folder) => join(folder, program)).find(existsSync);
}

/**
 * `describe` for tests that need programs. Where one is missing they are skipped, as `npm test` has said, but never in CI.
 *
 * @example
 * describeWithPrograms('chromium-headless-shell')('the page', () => { ... });
 */
export const describeWithPrograms = (...programs: string[]) =>
  programs.every(findProgram) || process.env.CI === 'true' ? describe : describe.skip;

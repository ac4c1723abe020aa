import { execFile } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const checkout = fileURLToPath(new URL('../..', import.meta.url));
export const command = join(checkout, 'dist/cli/main.js');
/** Node 20 would optimise much code that a short run uses only briefly, which costs a seventh of its CPU time. */
export const nodeFlags = process.versions.v8.startsWith('11.') ? ['--interrupt-budget=300000'] : [];

const folders = [];
afterAll(() => {
  for (const folder of folders) rmSync(folder, { recursive: true, force: true });
});

/** A new folder outside the checkout, with these files. It is removed after the tests. */
export function folderWith(files = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'marsupial-test-'));
  folders.push(folder);
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

/** Runs a program to its end, whatever its exit code. */
export const execute = (program, args, cwd = checkout) =>
  new Promise((resolve) => {
    execFile(program, args, { cwd, maxBuffer: 1 << 28 }, (error, stdout, stderr) =>
      resolve({ code: error?.code ?? error?.signal ?? 0, stdout, stderr }),
    );
  });

/** Runs the built command. */
export const marsupial = (args, cwd = checkout) => execute(process.execPath, [...nodeFlags, command, ...args], cwd);

/** What the built command prints with `--json`, beside its exit code. */
export async function marsupialJson(args, cwd = checkout) {
  const { code, stdout, stderr } = await marsupial([...args, '--json'], cwd);
  if (stdout === '') throw new Error(`It printed no JSON, but: ${stderr}`);
  return { code, ...JSON.parse(stdout) };
}

import { execFile, fork } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const checkout = fileURLToPath(new URL('../..', import.meta.url));
export const command = join(checkout, 'dist/cli/main.js');
/** Node 20 would optimise much code that a short run uses only briefly, which costs a seventh of its CPU time. */
export const nodeFlags = process.versions.v8.startsWith('11.') ? ['--interrupt-budget=300000'] : [];

/** What Node is given to start the built command. */
export const commandLine = [...nodeFlags, command];

const folders = [];
const idle = [];
afterAll(async () => {
  await Promise.all(idle.map((child) => child.kill('SIGKILL') && once(child, 'close')));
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

/** These set up their process, or are known by it. */
const NEEDS_OWN_PROCESS = /^--(rig|broker|checkpoint)/;
/** It follows what a command has printed, with the exit code. */
const END_MARK = 'end-of-command:';
const ENDED = new RegExp(`${END_MARK}(\\d+)\n$`);

/** Runs the built command, if possible in a process that an earlier one of this file has left idle. */
export function marsupial(args, cwd = checkout) {
  if (args.some((word) => NEEDS_OWN_PROCESS.test(word)))
    return execute(process.execPath, [...commandLine, ...args], cwd);
  const program = join(checkout, 'test/support/command-process.js');
  const child = idle.pop() ?? fork(program, [command, END_MARK], { execArgv: nodeFlags, silent: true });
  const printed = { stdout: '', stderr: '' };
  const marked = [];
  return new Promise((resolve) => {
    const end = (code, signal) => {
      child.off('close', end);
      for (const name of ['stdout', 'stderr']) child[name].removeAllListeners('data');
      resolve({ code: code ?? signal, ...printed });
    };
    child.on('close', end);
    for (const name of ['stdout', 'stderr'])
      child[name].setEncoding('utf8').on('data', (text) => {
        printed[name] += text;
        const [mark, code] = ENDED.exec(printed[name].slice(-100)) ?? [];
        if (!mark) return;
        printed[name] = printed[name].slice(0, -mark.length);
        if (marked.push(name) < 2) return;
        idle.push(child);
        end(Number(code), null);
      });
    child.send({ args, cwd });
  });
}

/** What the built command prints with `--json`, beside its exit code. */
export async function marsupialJson(args, cwd = checkout) {
  const { code, stdout, stderr } = await marsupial([...args, '--json'], cwd);
  if (stdout === '') throw new Error(`It printed no JSON, but: ${stderr}`);
  return { code, ...JSON.parse(stdout) };
}

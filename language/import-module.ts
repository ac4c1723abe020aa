import { execFileSync } from 'node:child_process';
import { createRequire } from 'node:module';
import { basename, join, resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import type { TransformOptions, TransformResult } from 'jiti';
import { builtFile, PACKAGE_FOLDER } from '../core/files/package-folder.ts';
import { InputError, messageOf, type Place, startOf } from '../core/files/problem.ts';
import { readTextFile } from '../core/files/text-file.ts';
import { orNothing } from '../core/values/plain-data.ts';
import { readManifest } from './shipped.ts';

/** A user's file can import these without installing them. Its own copies come first. */
const LENT_PACKAGES = ['rxjs', 'xstate', 'zod'];

/** What each file was last compiled from, and to. Trials load a module for each seed. */
const compiled = new Map<string, { readonly source: string; readonly code: string }>();
let hasImported = false;
let usesChildProcess = false;

/** Keeps the compiler, which takes 25 MB for good, out of this process. */
export function compileInChildProcess(): void {
  usesChildProcess = true;
}

function precompile(what: TransformOptions): void {
  const options = { input: JSON.stringify(what), encoding: 'utf8', stdio: 'pipe', maxBuffer: Infinity } as const;
  const results = JSON.parse(execFileSync(process.execPath, [builtFile('language/compile-process.js')], options));
  for (const result of results) compiled.set(`${what.async} ${result.filename}`, result);
}

/** Whether any code of a user's has been loaded in this thread. */
export const hasImportedModules = (): boolean => hasImported;

/** Imports a user's TypeScript or JavaScript, with no build step. Throws an `InputError` at the line that went wrong. */
export async function importModule(file: string): Promise<Record<string, unknown>> {
  const { createJiti } = await import('jiti');
  hasImported = true;
  const path = resolve(file);
  const lent = LENT_PACKAGES.filter((name) => !canResolve(name, path)).map((name) => [
    name,
    join(createRequire(fileURLToPath(import.meta.url)).resolve(`${name}/package.json`), '..'),
  ]);
  const { name, exports } = readManifest();
  const own = Object.entries(exports).flatMap(([entry, files]) =>
    typeof files === 'string' ? [] : [[name + entry.slice(1), join(PACKAGE_FOLDER, files.default)]],
  );
  const alias = Object.fromEntries([...own, ...lent]);
  const [url, options] = [pathToFileURL(path).href, { alias, interopDefault: false, fsCache: false }];
  const transform = (given: TransformOptions): TransformResult => {
    const { filename = path, async } = given;
    // jiti reads every file as UTF-8, which makes this of UTF-16's byte order mark.
    const source = given.source.startsWith('\uFFFD\uFFFD') ? readTextFile(filename) : given.source;
    const [what, key] = [{ ...given, source }, `${async} ${filename}`];
    // If the child fails, this process compiles the file.
    if (usesChildProcess && compiled.get(key)?.source !== source) orNothing(() => precompile(what));
    const known = compiled.get(key);
    const result = known?.source === source ? known : { source, code: createJiti(url, options).transform(what) };
    compiled.set(key, result);
    return result;
  };
  try {
    return await createJiti(url, { ...options, transform }).import(path);
  } catch (error) {
    if (error instanceof InputError) throw error;
    const [cause = ''] = messageOf(error)
      .replace(/^ParseError: /, '')
      .split('\n');
    const fix = /Cannot find (module|package)/.test(cause)
      ? 'Check the import, or install the package.'
      : 'Fix it there.';
    throw InputError.at(
      placeOf(error, file),
      `Cannot load ${basename(file)}: ${cause.trim().replace(/\.$/, '')}. ${fix}`,
    );
  }
}

const canResolve = (name: string, from: string): boolean => Boolean(orNothing(() => createRequire(from).resolve(name)));

function placeOf(error: unknown, file: string): Place {
  const trace = `${messageOf(error)}\n${(error as Error | undefined)?.stack}`;
  const [, line, column] = /^:(\d+):(\d+)/.exec(trace.split(resolve(file))[1] ?? '') ?? [];
  // A running module has the loader's wrapper before its first line.
  const isShifted = line === '1' && !trace.startsWith('ParseError');
  return line && !isShifted ? { file, line: Number(line), column: Math.max(1, Number(column)) } : startOf(file);
}

import { dirname, join, resolve } from 'node:path';
import { readTextFile } from '../core/files/text-file.ts';
import { isFile } from '../language/shipped.ts';

const MODULE = /\.[cm]?[jt]sx?$/i;
const ENDINGS = ['.js', '.mjs', '.cjs', '.ts', '.tsx', '.mts', '.cts', '.json'];
/** A relative path after `from`, `import`, `import(` or `require(`. */
const IMPORT = /\b(?:from|import|require)\s*\(?\s*(['"`])(\.\.?(?:\/[^'"`\n]*)?)\1/g;

/**
 * The files, and all that the modules among them import by a relative path, at any depth. It reads their text, because
 * a loader hears of a module only the first time that a process imports it.
 */
export function withImports(files: readonly string[]): string[] {
  const found = new Map(files.map((file) => [resolve(file), file]));
  for (const file of found.values()) {
    if (!MODULE.test(file)) continue;
    for (const [, , written = ''] of textOf(file)?.matchAll(IMPORT) ?? []) {
      const imported = candidates(join(dirname(file), written)).find(isFile);
      if (imported && !found.has(resolve(imported))) found.set(resolve(imported), imported);
    }
  }
  return [...found.values()];
}

/** A file that has gone, or that is too large or not text, has none. */
export function textOf(file: string): string | undefined {
  try {
    return readTextFile(file);
  } catch {
    return undefined;
  }
}

/** TypeScript lets `./a.js` mean `./a.ts`. */
const candidates = (path: string): string[] => [
  path,
  ...ENDINGS.map((ending) => path + ending),
  ...ENDINGS.map((ending) => join(path, `index${ending}`)),
  path.replace(/\.([cm]?)js(x?)$/, '.$1ts$2'),
];

// Compiles a module and the TypeScript that it imports by path, and ends. See `compileInChildProcess`.
import { readFileSync } from 'node:fs';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { createJiti, type TransformOptions } from 'jiti';

const first: TransformOptions & { filename: string } = JSON.parse(readFileSync(0, 'utf8'));
const jiti = createJiti(import.meta.url, { interopDefault: false, fsCache: false });
const sources = new Map([[first.filename, first.source]]);
const results = [];
for (const [filename, source] of sources) {
  const code = jiti.transform({ ...first, filename, source, ts: first.ts || filename !== first.filename });
  results.push({ filename, source, code });
  for (const [, path = ''] of code.matchAll(/jitiImport\(["'](\.[^"']*)/g)) {
    const url = jiti.esmResolve(path, { parentURL: pathToFileURL(filename).href, try: true });
    if (url && /\.m?ts$/.test(url)) sources.set(fileURLToPath(url), readFileSync(new URL(url), 'utf8'));
  }
}
process.stdout.write(JSON.stringify(results));

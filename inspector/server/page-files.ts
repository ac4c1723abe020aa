import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { extname, join } from 'node:path';
import { builtFile } from '../../core/files/package-folder.ts';

const FOLDER = builtFile('inspector/page');

const TYPES: Readonly<Record<string, string>> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.svg': 'image/svg+xml',
  '.woff2': 'font/woff2',
};

/** The page may load nothing from anywhere else, and no other site may frame it to steal a click. */
const HEADERS = {
  'content-security-policy': "default-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
  'x-content-type-options': 'nosniff',
  'referrer-policy': 'same-origin',
  'cache-control': 'no-cache',
};

export interface PageFile {
  readonly headers: Readonly<Record<string, string>>;
  readonly body: Buffer;
}

/** The built page, by the path of each file's URL. It is read before the run, and no request reaches the disk. */
export function readPage(): Map<string, PageFile> {
  if (!existsSync(join(FOLDER, 'index.html')))
    throw new Error('The inspector\'s page is not built. Run "npm run build".');
  return new Map(
    readdirSync(FOLDER).map((name) => {
      const headers = { ...HEADERS, 'content-type': TYPES[extname(name)] ?? 'text/plain; charset=utf-8' };
      return [
        name === 'index.html' ? '/' : `/${name.replace(/\.html$/, '')}`,
        { headers, body: readFileSync(join(FOLDER, name)) },
      ];
    }),
  );
}

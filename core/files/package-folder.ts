import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

const packageAt = (folder: string): string =>
  existsSync(join(folder, 'package.json')) || folder === dirname(folder) ? folder : packageAt(dirname(folder));

/** The package's own folder, whether this runs from the source or from `dist/`. */
export const PACKAGE_FOLDER: string = packageAt(dirname(fileURLToPath(import.meta.url)));

/** A file in `dist/`. A program that is started by its path must be listed in scripts/bundle.js. */
export const builtFile = (path: string): string => join(PACKAGE_FOLDER, 'dist', path);

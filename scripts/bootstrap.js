// Makes a fresh clone ready for `npm start` and `npm test`: installs what is missing or stale, then builds.
import { spawnSync } from 'node:child_process';
import { statSync } from 'node:fs';

const modified = (file) => statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? 0;
const installed = modified('node_modules/.package-lock.json') >= modified('package-lock.json');

// `npm ci` builds too, through `prepare`. Its output goes to standard error, to keep `--json` clean.
const command = installed ? 'npm run --silent build' : 'npm ci --include=dev';
process.exitCode = spawnSync(command, { shell: true, stdio: ['ignore', 2, 2] }).status ?? 1;

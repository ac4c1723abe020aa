// tsc writes the command without its execute bit, and npm sets that only when it first links the package.
import { chmodSync } from 'node:fs';

chmodSync(new URL('../dist/cli/main.js', import.meta.url), 0o755);

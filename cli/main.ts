#!/usr/bin/env node
import { setFlagsFromString } from 'node:v8';

// V8 grows its young generation to 33 MB in any long run, which a robot's small computer would rather keep. That begins
// while the program loads, so this comes first.
if (process.argv.some((word) => /^--rig(=|$)/.test(word))) {
  setFlagsFromString('--semi-space-growth-factor=1');
  (await import('../language/import-module.ts')).compileInChildProcess();
}

await (await import('./program.ts')).main();

// V8's flags hold for a whole process, so only the command sets them, and never the library.
import { setFlagsFromString } from 'node:v8';

/** Bytecodes. By default a function is compiled for speed after about a quarter of this. */
const PATIENCE = 300_000;
/** That of Node 20. Later ones have a cheaper compiler for warm code, and no such flag. */
const LAST_EAGER_V8 = 11;

/** Spares the compiling of code that only runs at start-up, which takes a fifth of a short run's CPU time. */
export function compileLess(): void {
  if (Number.parseInt(process.versions.v8, 10) <= LAST_EAGER_V8) setFlagsFromString(`--interrupt-budget=${PATIENCE}`);
}

/** A robot keeps real time on a small computer, where 30 MB are worth more than a quicker garbage collector. */
export function favourMemory(): void {
  setFlagsFromString('--semi-space-growth-factor=1');
}

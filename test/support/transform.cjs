// Compiles TypeScript for Jest. In its sandbox each look-up of a global is slow, so every module takes its own
// references to the busiest ones, once. They go on the first line, which keeps all line numbers true.
const swc = require('@swc/jest').createTransformer({ jsc: { parser: { syntax: 'typescript' }, target: 'es2022' } });

const GLOBALS = ['Array', 'Boolean', 'Infinity', 'JSON', 'Map', 'Math', 'Number', 'Object', 'Set', 'String', 'Symbol'];
const REFERENCES = `const { ${GLOBALS.join(', ')} } = globalThis;`;
const withReferences = ({ code, map }) => ({ code: code.replace(/^(#!.*\n)?/, `$1${REFERENCES}`), map });

module.exports = {
  canInstrument: swc.canInstrument,
  getCacheKey: (...given) => swc.getCacheKey(...given) + GLOBALS.join(''),
  process: (...given) => withReferences(swc.process(...given)),
  processAsync: async (...given) => withReferences(await swc.processAsync(...given)),
};

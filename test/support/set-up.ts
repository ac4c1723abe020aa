import { setFlagsFromString } from 'node:v8';
import fc from 'fast-check';

// Property tests repeat exactly. FC_SEED tries them on other cases.
fc.configureGlobal({ seed: Number(process.env.FC_SEED ?? 1) });
// Each test file loads the whole product afresh, so Node 20 would optimise much code that runs only briefly.
if (process.versions.v8.startsWith('11.')) setFlagsFromString('--interrupt-budget=300000');

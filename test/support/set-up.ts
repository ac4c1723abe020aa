import fc from 'fast-check';
import { compileLess } from '../../cli/tune-v8.ts';

// Property tests repeat exactly. FC_SEED tries them on other cases.
fc.configureGlobal({ seed: Number(process.env.FC_SEED ?? 1) });
// Each test file loads the whole product afresh.
compileLess();

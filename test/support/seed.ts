import fc from 'fast-check';

// Property tests repeat exactly. FC_SEED tries them on other cases.
fc.configureGlobal({ seed: Number(process.env.FC_SEED ?? 1) });

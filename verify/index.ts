export type { Coverage } from './coverage.ts';
export type { Finding } from './model/findings.ts';
export { replayTrace, type TraceResult } from './model/replay-trace.ts';
export { type Verdict, type VerifyOptions, verifyTeam } from './model/verify-team.ts';
export { type GeneratedTests, type GenerateOptions, generateTests } from './paths/generate-tests.ts';
export type { MachinePath } from './paths/path.ts';
export { type ReplayOptions, type ReplayResult, replayRecording } from './replay.ts';
export { type TracedTick, type TraceOptions, traceTree } from './trace-tree.ts';

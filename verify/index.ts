export { type ReplayOptions, type ReplayResult, replayRecording } from './replay.ts';
export { type TracedTick, type TraceOptions, traceTree } from './trace-tree.ts';

export {
  fallback,
  memoryFallback,
  memorySequence,
  parallel,
  race,
  reactiveFallback,
  reactiveSequence,
  select,
  sequence,
  when,
} from './controls.ts';
export { attach, defineMission, type MissionDefinition } from './define-mission.ts';
export { defineSubtree } from './define-subtree.ts';
export { expression, type Key, key } from './key.ts';
export { condition, fail, meet, named, receive, reply, request, run, send, set, succeed, waitUntil } from './leaves.ts';
export type { MissionNode } from './node.ts';
export { scheduler } from './scheduler.ts';

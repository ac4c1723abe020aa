import { fail, force, invert, succeed } from '../../../nodes/results.ts';
import {
  type Cursor,
  defineSequence,
  fallback,
  memorySequence,
  reactiveFallback,
  reactiveSequence,
  sequence,
} from '../../../nodes/sequences.ts';
import { isBeforeLyrical, type Nav2Release } from '../nav2-release.ts';
import type { Enums } from '../script/values.ts';
import { ifThenElse, switchOf, tryCatch, whileDoElse } from './branches.ts';
import { type BuiltIn, lingering, rewinding, stateful } from './built-in.ts';
import { script, scriptCondition, setBlackboard, unsetBlackboard, WATCHERS } from './entries.ts';
import { BLACKBOARD_CHECKS, precondition, runOnce } from './gates.ts';
import { keepRunningUntilFailure, LOOPS, repeats } from './loops.ts';
import {
  goalUpdatedController,
  nonblockingSequence,
  pauseResumeController,
  persistentSequence,
  pipelineSequence,
  rateController,
  recoveryNode,
  roundRobin,
  singleTrigger,
} from './nav2.ts';
import { parallel, parallelAll } from './parallels.ts';
import { delay, sleep, timeout } from './timers.ts';

export type Version = 3 | 4;

const IN_BOTH: readonly BuiltIn[] = [
  rewinding({ ...sequence, name: 'Sequence' }),
  rewinding({ ...fallback, name: 'Fallback' }),
  rewinding({ ...reactiveSequence, name: 'ReactiveSequence' }),
  rewinding({ ...reactiveFallback, name: 'ReactiveFallback' }),
  lingering({ ...invert, name: 'Inverter' }),
  lingering({ ...force, name: 'ForceSuccess', presets: { result: 'success' } }),
  lingering({ ...force, name: 'ForceFailure', presets: { result: 'failure' } }),
  { ...succeed, name: 'AlwaysSuccess' },
  { ...fail, name: 'AlwaysFailure', presets: { reason: 'it always fails' } },
  rewinding(ifThenElse),
  rewinding(whileDoElse),
  keepRunningUntilFailure,
  lingering(timeout),
  lingering(delay),
];

export const SINCE_LYRICAL: readonly BuiltIn[] = [nonblockingSequence, persistentSequence, pauseResumeController];

const NAV2: readonly BuiltIn[] = [
  rewinding(pipelineSequence),
  recoveryNode,
  ...SINCE_LYRICAL,
  lingering(rateController),
  singleTrigger,
  goalUpdatedController,
];

const withMemory = defineSequence({
  ...memorySequence,
  name: 'SequenceWithMemory',
  goesOnAfter: 'success',
  remembers: true,
  yields: true,
});

export const ONLY_IN_4: readonly BuiltIn[] = [
  rewinding(defineSequence({ ...sequence, name: 'AsyncSequence', goesOnAfter: 'success', yields: true })),
  rewinding(defineSequence({ ...fallback, name: 'AsyncFallback', goesOnAfter: 'failure', yields: true })),
  rewinding({
    ...withMemory,
    tick(node) {
      // A run that starts part way cannot skip every child.
      const cursor = node.memory as Cursor | undefined;
      if (node.status === 'idle' && cursor?.currentChild) cursor.anyRan = true;
      return withMemory.tick(node);
    },
  }),
  lingering(parallelAll),
  tryCatch,
  runOnce,
  precondition,
  stateful(sleep),
  script,
  scriptCondition,
  unsetBlackboard,
  ...LOOPS,
  ...WATCHERS,
];

const REPEATS = { 3: repeats(false), 4: repeats(true) };
const PARALLEL = {
  3: lingering(parallel('success_threshold', 'failure_threshold')),
  4: lingering(parallel('success_count', 'failure_count')),
};

/** Early version 3 has one port, and fails only once that many successes are out of reach. */
export const EARLY_PARALLEL: BuiltIn = {
  ...lingering(parallel('threshold', 'failure_threshold')),
  presets: { failure_threshold: -1 },
};

export const ONLY_IN_3: readonly BuiltIn[] = [
  {
    ...memorySequence,
    name: 'SequenceStar',
    summary: 'A sequence that, after a failure, starts again at the child that failed. A halt rewinds it.',
    halt(node) {
      node.memory = memorySequence.memory;
    },
  },
  { ...(REPEATS[3][1] as BuiltIn), name: 'RetryUntilSuccesful' },
  ...BLACKBOARD_CHECKS,
];

/** The format's nodes by name. A name that only one version has means the same in a file of the other. */
export function catalogue(version: Version, enums: Enums, nav2: Nav2Release): ReadonlyMap<string, BuiltIn> {
  const switches = [2, 3, 4, 5, 6].map((count) => switchOf(count, enums));
  const own = [
    PARALLEL[version],
    ...REPEATS[version],
    ...switches,
    setBlackboard(enums),
    roundRobin(isBeforeLyrical(nav2)),
  ];
  return new Map([...IN_BOTH, ...own, ...ONLY_IN_4, ...ONLY_IN_3, ...NAV2].map((node) => [node.name, node]));
}

import { z } from 'zod';
import { JOB_REQUESTS } from '../../../core/contracts/jobs.ts';
import { OPERATOR } from '../../../core/contracts/link.ts';
import { type Exchange, exchange } from '../../../core/contracts/talk.ts';
import type { Values } from '../../../core/values/ports.ts';
import { defineNode } from '../../define-node.ts';
import { type NodeHandle, type Status, scopeOf } from '../../node.ts';
import { type JobsNode, NO_JOBS } from '../scheduler/job-queue.ts';
import { onceSaved } from '../scheduler/job-source.ts';
import { JOB_SETTINGS, readJob } from '../scheduler/read-job.ts';
import { Dispatcher, type TeamRecords } from './dispatcher.ts';
import { JOB_ORDER, JOB_REPORT, JOBS_CLOSED } from './protocol.ts';

const MOST_LISTED = 10_000;

export const TEAM_QUEUE_INPUTS = {
  ...JOB_SETTINGS,
  jobs: z
    .array(z.record(z.string(), z.unknown()))
    .max(MOST_LISTED, `A queue lists ${MOST_LISTED} jobs at most.`)
    .optional()
    .describe("The mission's own jobs, as a peer would submit them. Their ids are `job-1` and so on, unless given."),
  stays: z.boolean().default(false).describe('Whether it waits for more when those have ended.'),
};

const OUTPUTS = {
  done: z.int().describe('How many jobs are done so far.'),
  failed: z.int().describe('How many have failed or expired.'),
};

type Inputs = Values<typeof TEAM_QUEUE_INPUTS>;
/** `listed` counts those of `jobs` that have been submitted, and `told` the outcomes that have been sent. */
type Memory = TeamRecords & { listed: number; told?: number };
export type TeamQueueNode = NodeHandle<Inputs, Values<typeof OUTPUTS>, Memory>;

export const teamQueue = defineNode({
  name: 'team-queue',
  summary:
    'Keeps one queue of jobs for the team, and gives each to the nearest free robot whose scheduler takes `jobs` from this one. With `jobs` of its own it succeeds once every job has ended, and so do those schedulers.',
  inputs: TEAM_QUEUE_INPUTS,
  outputs: OUTPUTS,
  memory: { ...NO_JOBS, workers: [], listed: 0 } as Memory,
  keepsMemory: true,
  foresee: (_, { stays }) => ({ success: !stays, failure: false }),
  outline: () => ({
    talks: [
      ...[...Object.values(JOB_REQUESTS), JOB_REPORT].map((event) => exchange('await', event)),
      exchange('send', JOB_ORDER),
      exchange('send-confirmed', JOBS_CLOSED),
    ],
  }),
  tick,
});

/** The names of the robots that take jobs from that one's queue. */
export const workersOf = (
  keeper: string,
  robots: readonly { name: string; exchanges?: readonly Exchange[] }[],
): string[] =>
  robots
    .filter(({ exchanges = [] }) =>
      exchanges.some(({ verb, event, peer }) => verb === 'await' && event === JOB_ORDER && peer === keeper),
    )
    .map(({ name }) => name);

/** A job under `jobs`, as a request. */
export const listedJob = (job: object, index: number): object => ({ id: `job-${index + 1}`, ...job });

function tick(node: TeamQueueNode): Status {
  const { memory } = node;
  const { name, team, talk, places } = scopeOf(node).robot;
  const [jobs, dispatcher] = [node.input('jobs'), new Dispatcher(node as unknown as JobsNode)];
  const before = { ...memory.counts, isFirst: !node.isHolding };
  dispatcher.noticeRestart();
  for (; jobs?.[memory.listed] && memory.open.length < node.input('capacity'); memory.listed++) {
    const request = listedJob(jobs[memory.listed] as object, memory.listed);
    const task = readJob(request, { types: node.input('types'), places: Object.keys(places), now: node.host.now() });
    if (typeof task === 'string') throw new Error(`bad input "jobs". Job ${memory.listed + 1}: ${task}`);
    dispatcher.add(OPERATOR, task);
  }
  dispatcher.handleRequests();
  dispatcher.dispatch();
  for (const count of ['done', 'failed'] as const)
    if (before.isFirst || before[count] !== memory.counts[count]) node.output(count, memory.counts[count]);
  if (!jobs || node.input('stays') || memory.open.length > 0 || memory.listed < jobs.length) return 'running';
  // A restart would not bring back a node that has ended, to tell the last outcome.
  const outcomes = memory.counts.done + memory.counts.failed + memory.counts.cancelled;
  if (memory.told !== outcomes) {
    onceSaved(node, () => {
      memory.told = outcomes;
      node.wake();
    }).subscribe();
    return 'running';
  }
  for (const worker of workersOf(name, team.robots)) talk.sendConfirmed(worker, JOBS_CLOSED);
  return 'success';
}

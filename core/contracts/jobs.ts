import type { Shape } from '../values/shape.ts';
import type { Exchange } from './talk.ts';

/** The events by which a peer asks something about a job, and the one by which the robot answers. */
export const JOB_REQUESTS = { submit: 'submit-job', cancel: 'cancel-job', query: 'query-job' } as const;
export const JOB_STATUS = 'job-status';

export type JobVerb = keyof typeof JOB_REQUESTS;

/** The states of a job that has been accepted. It is open in the first two, and never leaves any other. */
export const JOB_STATES = ['queued', 'running', 'done', 'failed', 'cancelled'] as const;
export type JobState = (typeof JOB_STATES)[number];

export const isOpen = ({ state }: { readonly state: string }): boolean => state === 'queued' || state === 'running';

/** What a robot says of a job. */
export interface JobStatus {
  /** `null` if the request had none that could be read. */
  readonly id: string | null;
  readonly state: JobState | 'refused' | 'unknown';
  /** From a team's queue: the robot that has the job, or had it last. */
  readonly robot?: string | undefined;
  readonly reason?: string | undefined;
  /** For a job that has ended: its place among all the outcomes, from 1. */
  readonly number?: number | undefined;
  /** Set once any step of the job has been, or may have been, run a second time. */
  readonly repeated?: true | undefined;
  /** Set in the answer to an id that was submitted before. */
  readonly duplicate?: true | undefined;
  /** Set in a refusal that is no fault of the job's, which may be submitted again. */
  readonly retry?: true | undefined;
}

/** The names of a queue's reports: of its jobs, as a `QueueReport`, and of what it takes. */
export const [JOB_LIST, JOB_TYPES] = ['jobs', 'job-types'];

export interface JobTypesReport {
  readonly types: Readonly<Record<string, { readonly data?: Shape | undefined; readonly needsGoal: boolean }>>;
  readonly places: readonly string[];
}

/** Bytes of a job as JSON. All that are open must fit in a checkpoint. */
export const LARGEST_JOB = 4096;

/** The names of the robots that await jobs. */
export const jobTakers = (robots: readonly { name: string; exchanges?: readonly Exchange[] }[]): string[] =>
  robots
    .filter(({ exchanges = [] }) =>
      exchanges.some(({ verb, event }) => verb === 'await' && event === JOB_REQUESTS.submit),
    )
    .map(({ name }) => name);

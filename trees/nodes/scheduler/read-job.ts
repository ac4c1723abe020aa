import { z } from 'zod';
import { LARGEST_JOB } from '../../../core/contracts/jobs.ts';
import { matchName } from '../../../core/values/names.ts';
import { parsePort, type Values } from '../../../core/values/ports.ts';
import { duration } from '../../../core/values/quantities.ts';
import { misfit, shapeSchema } from '../../../core/values/shape.ts';
import { spot } from '../../../core/values/spot.ts';
import { whyUnknown } from './restart.ts';
import { label, type QueuedTask } from './tasks.ts';

const LONGEST_ID = 200;

const jobType = z.strictObject({
  data: shapeSchema.optional().describe('What a job of this type carries, written as under `team.messages`.'),
  needsGoal: z.boolean().default(true).describe('Whether a job without a goal is refused.'),
  priority: z.number().default(0).describe('Its priority, unless the job gives one.'),
});

/** What a file writes under `jobs`. */
export const JOB_SETTINGS = {
  types: z
    .record(
      z.string(),
      jobType.nullable().transform((type) => type ?? jobType.parse({})),
    )
    .describe('The actions that may be asked for, each with what its jobs must have.'),
  capacity: z.int().min(1).max(1000).default(100).describe('How many jobs may be open at once.'),
  remembers: z.int().min(1).max(10_000).default(1000).describe('How many ended jobs are still known by their ids.'),
};

/** A larger number than JSON holds exactly could be taken for another job's. */
const idSchema = z.union([z.string().min(1).max(LONGEST_ID), z.int()]).transform(String);
const submission = z.strictObject({
  id: idSchema,
  type: label,
  goal: spot.optional(),
  data: z.unknown().optional(),
  priority: z.number().optional(),
  after: duration.optional(),
  within: duration.optional(),
});

export const NO_ID = `A job needs an "id": a whole number of up to 15 digits, or text of up to ${LONGEST_ID} characters.`;

/** The id in any request about a job. Its accents may be in either form. */
export const idOf = (request: unknown): string | undefined => idSchema.safeParse(Object(request).id).data?.normalize();

interface JobContext extends Pick<Values<typeof JOB_SETTINGS>, 'types'> {
  readonly places: readonly string[];
  readonly now: number;
}

/** The task that a job asks for, or why it is refused. */
export function readJob(request: unknown, { types, places, now }: JobContext): QueuedTask | string {
  const bytes = Buffer.byteLength(JSON.stringify(request));
  if (bytes > LARGEST_JOB) return `The job takes ${bytes} bytes, and the limit is ${LARGEST_JOB}.`;
  // Many languages write a field that is not set as null.
  const given = Object.entries(Object(request)).filter(([, value]) => value !== null);
  const parsed = parsePort(submission, Object.fromEntries(given));
  if (!parsed.ok) return parsed.why;
  const { id, type, goal, data, priority, after, within } = parsed.value as z.output<typeof submission>;
  const action = matchName(type, Object.keys(types));
  const declared = action === undefined ? undefined : types[action];
  if (!declared) return whyUnknown('type of job', type, Object.keys(types)) as string;

  const wrongData = declared.data === undefined ? undefined : misfit(declared.data, data);
  const faults = [
    goal === undefined && declared.needsGoal && `A job of the type ${action} needs a "goal".`,
    typeof goal === 'string' && whyUnknown('place', goal, places),
    wrongData && `Its ${wrongData}.`,
    (after ?? 0) > (within ?? Number.POSITIVE_INFINITY) && 'It could never start: "after" is later than "within".',
  ];
  const [from, until] = [after, within].map((wait) => (wait === undefined ? undefined : now + wait));
  return faults.find(Boolean) || { name: id, action, goal, data, priority: priority ?? declared.priority, from, until };
}

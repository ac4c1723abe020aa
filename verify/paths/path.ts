import { z } from 'zod';
import { OPERATOR } from '../../core/contracts/link.ts';
import { isRecord } from '../../core/values/plain-data.ts';

const data = z.record(z.string(), z.unknown());
/** Which one is meant, where several running tasks have the same name. By default, the first. */
const nth = z.int().positive().optional();

/** A task is named by its state, as in `delivering.driving/go-to`. `wait` is in seconds. */
const stimulus = z.union([
  z.strictObject({ start: data }),
  z.strictObject({ message: z.string(), from: z.string().optional(), data: z.unknown().optional() }),
  z.strictObject({ succeed: z.string(), nth, output: z.unknown().optional() }),
  z.strictObject({ fail: z.string(), nth, error: data.optional() }),
  z.strictObject({ update: z.string(), nth, snapshot: data.optional() }),
  z.strictObject({ wait: z.number().nonnegative().max(1e9) }),
]);

const step = z.strictObject({ when: stimulus, state: z.string(), does: z.array(z.string()) });

export const machinePath = z.strictObject({
  name: z.string(),
  steps: z.array(step).refine(([first]) => first && 'start' in first.when, 'The first step must be a start.'),
});

/** One thing that is done to a machine from outside. */
export type Stimulus = z.infer<typeof stimulus>;
/** A stimulus, the state that it must lead to, and all that the machine must do on the way. */
export type PathStep = z.infer<typeof step>;

/**
 * One test of a machine, as plain JSON. It is named after the last transition that it is there to cover.
 *
 * @example
 * ({ name: 'waiting: on go -> driving', steps: [{ when: { start: {} }, state: 'waiting', does: [] }] });
 */
export type MachinePath = z.infer<typeof machinePath>;

export const messageIn = ({ message, from = OPERATOR, data }: Extract<Stimulus, { message: string }>) => ({
  event: message,
  from,
  data: structuredClone(data),
});

export function describeStimulus(given: Stimulus): string {
  if ('start' in given) return `it starts${withData(given.start)}`;
  if ('message' in given)
    return `"${given.message}" arrives${given.from ? ` from ${given.from}` : ''}${withData(given.data)}`;
  if ('succeed' in given) return `${given.succeed} succeeds${withData(given.output)}`;
  if ('update' in given) return `${given.update} has a new snapshot${withData(given.snapshot)}`;
  return 'fail' in given ? `${given.fail} fails${withData(given.error)}` : `${given.wait} s pass`;
}

export function withData(value: unknown): string {
  const json = asJson(value);
  return json === '{}' || json === 'nothing' ? '' : ` with ${json}`;
}

/** An actor that is given no id gets a number, on which a search and a run do not agree. */
export const isAnonymous = (id: unknown): boolean => /^x:\d+$/.test(String(id));

/** The same text for equal values, in whatever order their keys were written. */
export function asJson(value: unknown): string {
  const ordered = (_: string, part: unknown): unknown => {
    if (part instanceof Map || part instanceof Set) return [...part];
    if (typeof part === 'bigint') return String(part);
    if (!isRecord(part)) return part;
    if ('xstate$$type' in part && isAnonymous(part.id)) return 'an actor';
    return Object.fromEntries(Object.entries(part).sort(([a], [b]) => (a < b ? -1 : 1)));
  };
  return JSON.stringify(value, ordered) ?? 'nothing';
}

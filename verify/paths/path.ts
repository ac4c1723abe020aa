import { z } from 'zod';
import type { Data } from '../../core/kernel/task.ts';
import { isRecord } from '../../core/values/plain-data.ts';

const data = z.record(z.string(), z.unknown());

/** A task is named by its state, as in `delivering.driving/go-to`. `wait` is in seconds. */
const stimulus = z.union([
  z.strictObject({ start: data }),
  z.strictObject({ message: z.string(), from: z.string().optional(), data: z.unknown().optional() }),
  z.strictObject({ succeed: z.string(), output: data.optional() }),
  z.strictObject({ fail: z.string() }),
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

export function describeStimulus(given: Stimulus): string {
  if ('start' in given) return `it starts${withData(given.start)}`;
  if ('message' in given) return `"${given.message}" arrives${withData(given.data)}`;
  if ('succeed' in given) return `${given.succeed} succeeds${withData(given.output)}`;
  return 'fail' in given ? `${given.fail} fails` : `${given.wait} s pass`;
}

/** What a machine does in one step, in the words that both the prediction and the real run use. */
export class Effects {
  readonly #counts = new Map<string, number>();

  send(to: unknown, event: unknown, sent: unknown, isConfirmed: boolean): void {
    this.add(`send ${event} to ${to}${withData(sent)}${isConfirmed ? ', confirmed' : ''}`);
  }

  reply(event: unknown, sent: unknown): void {
    this.add(`reply to ${event}${withData(sent)}`);
  }

  start(task: string, inputs: unknown): void {
    this.add(`start ${task}${withData(inputs)}`);
  }

  setTimer(seconds: number): void {
    this.add(`set a timer for ${seconds} s`);
  }

  change(before: Data, after: Data): void {
    for (const [key, value] of Object.entries(after)) {
      if (value !== before[key] && asJson(value) !== asJson(before[key])) this.add(`set ${key} to ${asJson(value)}`);
    }
  }

  add(effect: string): void {
    this.#counts.set(effect, (this.#counts.get(effect) ?? 0) + 1);
  }

  /** Sorted, since XState promises no order between an action and the start of a task. */
  take(): string[] {
    const effects = [...this.#counts].map(([effect, count]) => (count === 1 ? effect : `${effect} (${count} times)`));
    this.#counts.clear();
    return effects.sort();
  }
}

const withData = (value: unknown): string =>
  ['{}', 'nothing'].includes(asJson(value)) ? '' : ` with ${asJson(value)}`;

/** The same text for equal values, in whatever order their keys were written. */
export function asJson(value: unknown): string {
  const ordered = (_: string, part: unknown): unknown => {
    if (part instanceof Map || part instanceof Set) return [...part];
    if (typeof part === 'bigint') return String(part);
    return isRecord(part) ? Object.fromEntries(Object.entries(part).sort(([a], [b]) => (a < b ? -1 : 1))) : part;
  };
  return JSON.stringify(value, ordered) ?? 'nothing';
}

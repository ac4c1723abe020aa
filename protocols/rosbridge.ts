// The operations of rosbridge_suite's ROSBRIDGE_PROTOCOL.md, as a client receives them.
import { z } from 'zod';

/** Characters. The same bounds one message, and all the fragments that wait for their fellows. */
export const LARGEST_OPERATION = 32 << 20;
const MOST_UNFINISHED = 16;

const operation = z.looseObject({
  op: z.string(),
  id: z.unknown().optional(),
  topic: z.string().optional(),
  /** A topic's message, or the text of a `status`. */
  msg: z.unknown().optional(),
  level: z.string().optional(),
  values: z.unknown().optional(),
  result: z.boolean().optional(),
  status: z.int().optional(),
});
export type Operation = z.output<typeof operation>;

const fragment = z.object({ id: z.unknown(), data: z.string(), num: z.int().min(0), total: z.int().min(1) });

/** The ways that a goal ends, from action_msgs/msg/GoalStatus. */
export const GOAL_STATUS = { succeeded: 4, canceled: 5, aborted: 6 } as const;

/** The return codes of action_msgs/srv/CancelGoal that say more than that a goal is CANCELING. */
export const CANCEL_CODE = { rejected: 1, unknownGoal: 2 } as const;

/** Only some versions of the server send these. */
export const isError = ({ op, level }: Operation): boolean => op === 'status' && level === 'error';

/** Takes each text that the server sends, and gives its operation once that is whole. It passes over what makes no sense. */
export function operationDecoder(): (text: string) => Operation | undefined {
  const unfinished = new Map<unknown, Map<number, string>>();
  let held = 0;

  const join = ({ id, data, num, total }: z.output<typeof fragment>): string | undefined => {
    held += data.length + 1;
    if (held > LARGEST_OPERATION || unfinished.size > MOST_UNFINISHED) {
      unfinished.clear();
      held = data.length + 1;
    }
    const pieces = unfinished.get(id) ?? new Map<number, string>();
    if (num < total) unfinished.set(id, pieces.set(num, data));
    if (pieces.size < total) return undefined;
    unfinished.delete(id);
    const whole = Array.from({ length: total }, (_, index) => pieces.get(index)).join('');
    held -= whole.length + total;
    return whole;
  };

  return (text) => {
    const first = operation.safeParse(parseLeniently(text)).data;
    if (first?.op !== 'fragment') return first;
    const piece = fragment.safeParse(first).data;
    const whole = piece && join(piece);
    return whole === undefined ? undefined : operation.safeParse(parseLeniently(whole)).data;
  };
}

/** The server writes null for NaN and the infinities, except in arrays of a fixed size, where Python's bare words get through. */
function parseLeniently(text: string): unknown {
  const asNull = (word: string): string => (word.startsWith('"') ? word : 'null');
  try {
    return JSON.parse(text);
  } catch {
    try {
      return JSON.parse(text.replace(/"[^"\\]*(?:\\.[^"\\]*)*"?|NaN|-?Infinity/g, asNull));
    } catch {
      return undefined;
    }
  }
}

/**
 * The command of a device that takes requests and answers later, such as a ROS action or service. A new one, or a stop,
 * cancels the one before. With no `request`, it only asks to be told when nothing is under way.
 */
export interface RosRequest {
  /** Tells its samples from those of earlier requests. */
  readonly ticket: number;
  readonly request?: Readonly<Record<string, unknown>>;
}

/** A sample of such a device. Each stands alone, since a newer one may replace it on its way. */
export interface RosProgress {
  readonly ticket: number;
  /** It is `running` from its first feedback on. */
  readonly status: 'sent' | 'running' | 'succeeded' | 'failed' | 'idle';
  readonly feedback?: unknown;
  readonly result?: unknown;
  readonly reason?: string;
}

export const PROGRESS_FIELDS: readonly (keyof RosProgress)[] = ['ticket', 'status', 'feedback', 'result', 'reason'];

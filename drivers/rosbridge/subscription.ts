import { messageOf } from '../../core/files/problem.ts';
import type { Bridge, Endpoint } from './endpoint.ts';
import { checkType } from './topic-types.ts';

interface Source {
  readonly topic: string;
  readonly type: string;
  /** The least time between two messages. */
  readonly period?: number | undefined;
}

/** Gives each message of a topic to `hear`, whose throw fails the device. */
export function subscription(
  { topic, type, period }: Source,
  { id, send }: Bridge,
  hear: (message: unknown) => void,
): Endpoint {
  const throttle = period && { throttle_rate: Math.round(period * 1000), queue_length: 1 };
  return {
    topic,
    typed: (found) => checkType(topic, type, found),
    connected: () => send({ op: 'subscribe', id, topic, type, ...throttle }),
    receive({ op, topic: name, msg }) {
      if (op !== 'publish' || name !== topic) return;
      try {
        hear(msg);
      } catch (cause) {
        throw new Error(`A message on ${name} cannot be read as ${type}. ${messageOf(cause)}`, { cause });
      }
    },
  };
}

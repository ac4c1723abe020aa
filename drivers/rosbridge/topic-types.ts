// The server only logs a message or a subscription of the wrong type, so a client has to find the right one itself.
import { setTimeout as sleep } from 'node:timers/promises';
import { isRecord } from '../../core/values/plain-data.ts';
import type { Bridge } from './endpoint.ts';
import type { Line } from './line.ts';

/** Seconds. */
const LONGEST_LOOK_UP = 2;
/** A new subscription in ROS may miss the first messages. */
const ECHO = { tries: 4, everyMs: 100 };

/** Each topic's type, if rosapi runs and knows it. It closes the line. */
export async function lookUpTypes(line: Line, topics: readonly string[]): Promise<Map<string, string>> {
  const types = new Map<string, string>();
  const ask = async (topic: string): Promise<void> => {
    const { values } = await line.call('/rosapi/topic_type', { topic }, LONGEST_LOOK_UP);
    if (isRecord(values) && typeof values.type === 'string' && values.type) types.set(topic, values.type);
  };
  // With nothing to ask, the wait still lets the actions' latched statuses come in before the run starts.
  await (topics.length > 0 ? Promise.all(topics.map(ask)) : line.roundTrip(LONGEST_LOOK_UP));
  void line.close();
  return types;
}

export const isSameType = (one: string, other: string): boolean =>
  one.replace('/msg/', '/') === other.replace('/msg/', '/');

export function checkType(topic: string, written: string, found: string | undefined): void {
  if (found && !isSameType(found, written))
    throw new TypeError(`In ROS, ${topic} is of the type ${found}, and not ${written}. Correct its "type" in the rig.`);
}

/** Publishes a harmless message, and says whether it comes back, as it does only if the topic has that type. */
export async function isEchoed(bridge: Bridge, topic: string, type: string, msg: object): Promise<boolean> {
  let isHeard = false;
  const line = bridge.sideLine({ receive: ({ op }) => (isHeard ||= op === 'publish') });
  line.send({ op: 'advertise', topic, type });
  line.send({ op: 'subscribe', topic, type });
  await line.roundTrip(LONGEST_LOOK_UP);
  for (let count = 0; count < ECHO.tries && !isHeard && line.send({ op: 'publish', topic, msg }); count++)
    await sleep(ECHO.everyMs);
  if (!isHeard) await line.roundTrip(LONGEST_LOOK_UP);
  void line.close();
  return isHeard;
}

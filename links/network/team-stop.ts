import { randomBytes } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { OPERATOR } from '../../core/contracts/link.ts';
import type { BrokerClient } from './broker-client.ts';
import { clearancesIn, clearedPayload, hasHalted, PACKET_SCHEMAS, readJson, WIRE_VERSION } from './packets.ts';
import type { Topics } from './topics.ts';

/** Milliseconds of listening for answers. The least lets robots come back to a broker that has just restarted. */
const [LEAST_WAIT, WAIT_FOR_ANYONE, LONGEST_WAIT, POLL] = [1000, 2000, 5000, 50];
const MOST_CLEARANCES = 16;
const ACCESS_LIST = 'Check that its access list lets this user write and read';

/** What has been seen to come of an operator's stop. */
interface StopOutcome {
  readonly isHeld: boolean;
  readonly answered: readonly string[];
  /** Robots that were last known to be running. */
  readonly silent: readonly string[];
}

/** Stops a team, reads the stop back, and collects the robots' answers. It waits for the broker, however long. */
export async function stopTeam(broker: BrokerClient, topics: Topics, reason: string): Promise<StopOutcome> {
  const answers = new Map<string, boolean>();
  const unsubscribe = broker.subscribe(topics.presence(), (payload, { retain }) => {
    const presence = readJson(PACKET_SCHEMAS.presence, payload);
    if (typeof presence === 'string' || (retain && presence.status !== 'running')) return;
    answers.set(presence.from, hasHalted(presence));
  });
  const stop = JSON.stringify({ v: WIRE_VERSION, from: OPERATOR, reason: reason.slice(0, 1000) });
  broker.retain(topics.stop, stop);
  // A robot's own stop, given at the same moment, will do too.
  const isHeld = (await broker.read([topics.stop])).has(topics.stop);
  const those = (answer: boolean): string[] => [...answers.keys()].filter((it) => answers.get(it) === answer).sort();
  const patience = (): number =>
    those(false).length > 0 ? LONGEST_WAIT : answers.size > 0 ? LEAST_WAIT : WAIT_FOR_ANYONE;
  for (let waited = 0; waited < patience(); waited += POLL) await sleep(POLL);
  unsubscribe();
  return { isHeld, answered: those(true), silent: those(false) };
}

/** Why a stop cannot be relied on, if it cannot. */
export function stopWarning(
  { isHeld, answered, silent }: StopOutcome,
  team: string,
  topics: Topics,
): string | undefined {
  if (!isHeld)
    return `The broker has not kept the stop, so "${team}" may still be moving. ${ACCESS_LIST} ${topics.stop}.`;
  if (silent.length > 0)
    return `No answer from ${silent.join(', ')}, last known to be running. A robot that is cut off may still be moving: use its stop switch.`;
  if (answered.length > 0) return undefined;
  return `No robot of "${team}" has answered, and the broker knows of none that is running. If any is, check the name and the broker.`;
}

/** Lifts a team's stop, and leaves a new clearance. Resolves to whether there was a stop. */
export async function clearTeam(broker: BrokerClient, topics: Topics): Promise<boolean> {
  const kept = await broker.read([topics.stop, topics.cleared]);
  if (!(await broker.keep(topics.stop, '')))
    throw new Error(`The broker still holds the stop. ${ACCESS_LIST} ${topics.stop}.`);
  const tokens = [randomBytes(9).toString('base64url'), ...clearancesIn(kept.get(topics.cleared))];
  if (!(await broker.keep(topics.cleared, clearedPayload(tokens.slice(0, MOST_CLEARANCES)))))
    throw new Error(
      `The broker has not kept the clearance, so robots may still refuse to run. ${ACCESS_LIST} ${topics.cleared}.`,
    );
  return kept.has(topics.stop);
}

import type { Observable } from 'rxjs';
import { z } from 'zod';
import { channelOf, densityOf } from '../../core/contracts/channels.ts';
import type { MissionDescription } from '../../core/contracts/description.ts';
import { messageOf } from '../../core/files/problem.ts';
import type { RunEvent } from '../../core/kernel/event-log.ts';
import { type OperatorCommand, operatorCommandSchema } from '../../core/kernel/operator-command.ts';
import type { BrokerClient } from '../../links/network/broker-client.ts';
import { readJson, WIRE_VERSION } from '../../links/network/packets.ts';
import type { Topics } from '../../links/network/topics.ts';
import { isShown } from '../model/protocol.ts';
import { FLEET_COMMANDS } from '../model/standing.ts';
import { serialise } from './serialise.ts';

/** Milliseconds between two reports, and between two calls of an inspector that is watching. */
export const [REPORT_PERIOD, WATCH_PERIOD] = [100, 1000];
const WATCHED_FOR = 5 * WATCH_PERIOD;
const [MOST_EVENTS_A_REPORT, MOST_CHANNELS] = [1000, 10_000];

const v = z.literal(WIRE_VERSION);
/** `knows` lists the processes of whose log the inspector has missed nothing. */
const watchSchema = z.object({ v, knows: z.array(z.string()) });
const commandSchema = z.object({ v, command: operatorCommandSchema });

interface Reporter {
  readonly broker: BrokerClient;
  readonly topics: Topics;
  /** Tells this process from all others. */
  readonly boot: string;
  readonly here: readonly string[];
  readonly description: MissionDescription;
  readonly events: Observable<RunEvent>;
  command?(command: OperatorCommand): void;
  warn(text: string): void;
}

/** Publishes a process's log while an inspector watches, and at no other time. */
export function reportToFleet({ broker, topics, boot, here, description, events, command, warn }: Reporter): void {
  /** How things stand, for an inspector that comes late. */
  const standing = new Map<string, RunEvent>();
  const dense = new Map<string, RunEvent>();
  let sparse: RunEvent[] = [];
  let [watchedUntil, latest] = [0, { t: 0, wall: performance.now() }];

  const publish = (some: RunEvent[], more?: object): void => {
    const now = latest.t + (performance.now() - latest.wall) / 1000;
    const head = JSON.stringify({ v: WIRE_VERSION, boot, here, now, ...more }).slice(0, -1);
    const text = `${head},"events":[${some.sort((a, b) => a.t - b.t).map(serialise)}]}`;
    // After a gap, the next call is answered with how things stand.
    if (!broker.publish(topics.log, text)) watchedUntil = 0;
  };
  const flush = (): void => {
    if (sparse.length + dense.size > 0) publish([...sparse, ...dense.values()]);
    sparse = [];
    dense.clear();
  };
  const timer = setInterval(flush, REPORT_PERIOD).unref();

  events.subscribe({
    next(event) {
      if (event.t > latest.t) latest = { t: event.t, wall: performance.now() };
      if (!isShown(event)) return;
      const [channel, isDense] = [channelOf(event), densityOf(event) === 'dense'];
      if (standing.size < MOST_CHANNELS || standing.has(channel)) standing.set(channel, event);
      if (latest.wall > watchedUntil) return;
      if (isDense) dense.set(channel, event);
      else if (sparse.length < MOST_EVENTS_A_REPORT) sparse.push(event);
    },
    complete() {
      clearInterval(timer);
      for (const unsubscribe of [stopWatching, stopObeying]) unsubscribe();
      flush();
    },
  });
  const stopWatching = broker.subscribe(topics.watch, (payload, { retain }) => {
    const watch = readJson(watchSchema, payload);
    if (retain || typeof watch === 'string') return;
    const wasWatched = performance.now() <= watchedUntil;
    watchedUntil = performance.now() + WATCHED_FOR;
    // An empty report tells that the process is alive.
    if (wasWatched && watch.knows.includes(boot)) return publish([]);
    flush();
    publish([...standing.values()], { description });
  });
  const stopObeying = broker.subscribe(topics.command, (payload, { retain }) => {
    const said = readJson(commandSchema, payload);
    if (retain || !command) return;
    try {
      if (typeof said === 'string') throw new Error(said);
      const isForHere = !('robot' in said.command) || here.includes(said.command.robot);
      if (isForHere && FLEET_COMMANDS.includes(said.command.type)) command(said.command);
    } catch (error) {
      warn(`dropped what came on ${topics.command}: ${messageOf(error)}`);
    }
  });
}

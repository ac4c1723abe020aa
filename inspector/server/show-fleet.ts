import { z } from 'zod';
import { DESCRIPTION_VERSION, type MissionDescription } from '../../core/contracts/description.ts';
import { OPERATOR } from '../../core/contracts/link.ts';
import type { RunEvent } from '../../core/kernel/event-log.ts';
import type { OperatorCommand } from '../../core/kernel/operator-command.ts';
import type { BrokerClient } from '../../links/network/broker-client.ts';
import { PACKET_SCHEMAS, readJson, WIRE_VERSION } from '../../links/network/packets.ts';
import { stopTeam, stopWarning } from '../../links/network/team-stop.ts';
import { type Topics, teamOf, topicsOf } from '../../links/network/topics.ts';
import type { Fleet } from '../model/protocol.ts';
import { hindranceTo } from '../model/standing.ts';
import { Feed } from './feed.ts';
import { REPORT_PERIOD, WATCH_PERIOD } from './fleet-report.ts';
import { PresenceTracker } from './presence-tracker.ts';
import { ProcessLog, postponed } from './process-log.ts';

const LARGEST_REPORT = 2 ** 25;
/** Seconds for which events wait, so that those of several processes can be put in order. */
const SORTING_DELAY = (3 * REPORT_PERIOD) / 1000;
const MOST_PROCESSES = 2000;
const OUTAGE = 'The broker is out of reach. The robots may still be moving, and Stop cannot reach them.';

const named = z.array(z.looseObject({ name: z.string() }));
const reportSchema = z.object({
  v: z.literal(WIRE_VERSION),
  boot: z.string().max(50),
  here: z.array(z.string()),
  now: z.number(),
  description: z
    .looseObject({ version: z.literal(DESCRIPTION_VERSION), robots: named, machines: named, trees: named })
    .optional(),
  events: z.array(z.looseObject({ type: z.string(), t: z.number() })),
});
type Report = z.infer<typeof reportSchema>;

const NOBODY = {
  version: DESCRIPTION_VERSION,
  seed: 0,
  params: {},
  robots: [],
  machines: [],
  trees: [],
  places: {},
} as const;

/** Shows all the processes of a team as one run, on the inspector's own clock. */
export class FleetStage {
  readonly feed: Feed;
  readonly #broker: BrokerClient;
  readonly #began = performance.now();
  readonly #presences = new PresenceTracker();
  /** By each process's boot. */
  readonly #logs = new Map<string, ProcessLog>();
  #fleet: Fleet;
  #waiting: RunEvent[] = [];

  /** With no team named, it shows the first that it hears of. */
  constructor(broker: BrokerClient, team: string | undefined) {
    this.#broker = broker;
    this.#fleet = { broker: broker.url, robots: {} };
    const description = { ...NOBODY, name: team ?? 'Waiting for a team' };
    this.feed = new Feed({ source: 'run', description, fleet: this.#fleet });
    setInterval(() => this.#advance(), REPORT_PERIOD).unref();
    if (team !== undefined) this.#follow(team);
    else
      broker.subscribe(topicsOf(undefined).presence(), (_, { retain, topic }) => {
        if (!retain && this.#fleet.team === undefined && teamOf(topic)) this.#follow(teamOf(topic) as string);
      });
  }

  #follow(team: string): void {
    const [broker, topics] = [this.#broker, topicsOf(team)];
    const watch = (): void => {
      const knows = [...this.#logs].flatMap(([boot, log]) => (log.isWhole(this.#now) ? boot : []));
      broker.publish(topics.watch, JSON.stringify({ v: WIRE_VERSION, knows }));
    };
    broker.subscribe(topics.log, (payload, { retain }) => {
      const report = readJson(reportSchema, payload, LARGEST_REPORT);
      if (!retain && typeof report !== 'string') this.#take(report);
    });
    broker.subscribe(topics.presence(), (payload, { retain }) => {
      const presence = readJson(PACKET_SCHEMAS.presence, payload);
      if (typeof presence !== 'string') this.#presences.hearPresence(presence, retain, this.#now);
    });
    broker.subscribe(topics.stop, (payload) => this.#showStop(payload));
    broker.onConnect(async () => {
      for (const log of this.#logs.values()) log.interrupt();
      watch();
      // It may have been cleared while the broker was out of reach.
      this.#showStop((await broker.read([topics.stop])).get(topics.stop));
    });
    setInterval(watch, WATCH_PERIOD).unref();
    this.feed.command = (command) => this.#command(command, team, topics);
    this.feed.update({ control: { isPaused: false, speed: 1, breakpoints: [] } });
    this.#show({ team });
  }

  #show(change: Partial<Fleet>): void {
    this.#fleet = { ...this.#fleet, ...change };
    this.feed.update({ fleet: this.#fleet });
  }

  /** Robots take anything on that topic for a stop. */
  #showStop(payload: Buffer | undefined): void {
    const { reason = 'emergency stop' } = Object(payload && readJson(PACKET_SCHEMAS.stop, payload));
    this.#show({ stop: payload?.length ? { reason, isHeld: true } : undefined });
    if (payload?.length) this.feed.update({ warning: '' });
  }

  #command(command: OperatorCommand, team: string, topics: Topics): void {
    const hindrance = hindranceTo(this.feed.status, command.type, 'robot' in command ? command.robot : undefined);
    if (command.type === 'emergency-stop')
      void this.#stop(command.reason ?? 'emergency stop from the inspector', team, topics);
    else if (hindrance) throw new Error(hindrance);
    else if (!this.#broker.publish(topics.command, JSON.stringify({ v: WIRE_VERSION, command })))
      throw new Error('The broker is out of reach.');
  }

  /** Puts on the log what has been seen to come of it. */
  async #stop(reason: string, team: string, topics: Topics): Promise<void> {
    this.#show({ stop: this.#fleet.stop ?? { reason, isHeld: false } });
    const outcome = await stopTeam(this.#broker, topics, reason);
    const warning = stopWarning(outcome, team, topics);
    if (!outcome.isHeld) {
      this.#show({ stop: undefined });
      this.feed.update({ warning: warning ?? '' });
    }
    const text = warning ?? `The broker holds the stop. Stopped: ${outcome.answered.join(', ')}.`;
    this.#note(OPERATOR, warning ? 'warning' : 'info', text, this.#now);
  }

  #note(robot: string, level: 'info' | 'warning', text: string, t: number): void {
    this.#waiting.push({ type: 'note', t, robot, path: '', level, text });
  }

  #take({ boot, here, now, description, events }: Report): void {
    if (description && !this.#logs.has(boot)) {
      this.#describe(description as unknown as MissionDescription, here);
      this.#admit(boot, here);
    }
    const news = this.#logs.get(boot)?.take(events as RunEvent[], now, this.#now, description !== undefined);
    if (!news) return;
    for (const event of news) if (event.type !== 'end') this.#waiting.push(event);
    const end = news.findLast((event) => event.type === 'end');
    for (const robot of here) {
      this.#presences.hearReport(robot, boot, end, this.#now);
      if (end) this.#note(robot, 'info', `has ended: ${end.status}${end.reason ? `: ${end.reason}` : ''}`, end.t);
    }
  }

  /** A new process takes the place of any that has run one of its robots. */
  #admit(boot: string, here: readonly string[]): void {
    for (const [earlier, log] of this.#logs) {
      if (this.#logs.size < MOST_PROCESSES && !log.here.some((robot) => here.includes(robot))) continue;
      for (const event of log.closings(this.feed.now)) this.#add(event);
      this.#logs.delete(earlier);
    }
    this.#logs.set(boot, new ProcessLog(here));
  }

  /** Each process knows its own robots best, and the world process knows the world. */
  #describe(theirs: MissionDescription, here: readonly string[]): void {
    const ours = this.feed.status.description;
    const merged = <Part extends { name: string }>(a: readonly Part[], b: readonly Part[]): Part[] => [
      ...new Map([...a, ...b].map((part) => [part.name, part])).values(),
    ];
    const own = theirs.robots.filter(({ name }) => here.includes(name));
    const description = {
      ...(here.length === 0 || ours.robots.length === 0 ? theirs : ours),
      robots: merged(merged(theirs.robots, ours.robots), own),
      machines: merged(ours.machines, theirs.machines),
      trees: merged(ours.trees, theirs.trees),
    };
    this.feed.update({ description });
  }

  #advance(): void {
    const { feed } = this;
    const until = this.#now - SORTING_DELAY;
    const due = this.#waiting.filter(({ t }) => t <= until).sort((a, b) => a.t - b.t);
    this.#waiting = this.#waiting.filter(({ t }) => t > until);
    for (const event of due) this.#add(event);
    // The clock goes on while robots are quiet or lost, and stands once all have ended.
    if (this.#presences.isAnyLeft) this.#add({ type: 'timer', t: until });
    if (this.#presences.review(this.#now, feed.now)) this.#show({ robots: this.#presences.robots });
    const outage = this.#broker.isUp ? '' : OUTAGE;
    if (outage !== feed.status.outage) feed.update({ outage });
  }

  #add(event: RunEvent): void {
    try {
      this.feed.add(event.t < this.feed.now ? postponed(event, this.feed.now) : event);
    } catch {
      // An event that lacks its parts cannot be shown, and must not end the inspector.
    }
  }

  get #now(): number {
    return (performance.now() - this.#began) / 1000;
  }
}

import { z } from 'zod';
import { DESCRIPTION_VERSION, type MissionDescription } from '../../core/contracts/description.ts';
import { OPERATOR } from '../../core/contracts/link.ts';
import type { RunEvent } from '../../core/kernel/event-log.ts';
import type { OperatorCommand } from '../../core/kernel/operator-command.ts';
import type { BrokerClient } from '../../links/network/broker-client.ts';
import { readJson, WIRE_VERSION } from '../../links/network/packets.ts';
import { stopTeam, stopWarning } from '../../links/network/team-stop.ts';
import { type Topics, teamOf, topicsOf } from '../../links/network/topics.ts';
import { Feed } from './feed.ts';
import { FLEET_COMMANDS, REPORT_PERIOD, WATCH_PERIOD } from './fleet-report.ts';

const LARGEST_REPORT = 2 ** 25;
/** Seconds for which events wait, so that those of several processes can be put in order. */
const SORTING_DELAY = (3 * REPORT_PERIOD) / 1000;
const MOST_PROCESSES = 2000;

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
  /** For each process: what to add to its times. The report that came quickest tells it best. */
  readonly #offsets = new Map<string, number>();
  #topics: Topics | undefined;
  #waiting: RunEvent[] = [];

  /** With no team named, it shows the first that it hears of. */
  constructor(broker: BrokerClient, team: string | undefined) {
    this.#broker = broker;
    this.feed = new Feed({ source: 'run', description: { ...NOBODY, name: team ?? 'Waiting for a team' } });
    this.feed.isRelayed = true;
    if (team !== undefined) this.#follow(team);
    else
      broker.subscribe(topicsOf(undefined).presence(), (_, { retain, topic }) => {
        if (!retain && !this.#topics && teamOf(topic)) this.#follow(teamOf(topic) as string);
      });
  }

  #follow(team: string): void {
    const topics = topicsOf(team);
    const watch = () =>
      this.#broker.publish(topics.watch, JSON.stringify({ v: WIRE_VERSION, knows: [...this.#offsets.keys()] }));
    this.#topics = topics;
    this.#broker.subscribe(topics.log, (payload, { retain }) => {
      const report = readJson(reportSchema, payload, LARGEST_REPORT);
      if (!retain && typeof report !== 'string') this.#take(report);
    });
    this.#broker.onConnect(watch);
    setInterval(watch, WATCH_PERIOD).unref();
    setInterval(() => this.#release(), REPORT_PERIOD).unref();
    this.feed.command = (command) => this.#command(command, team, topics);
    this.feed.update({ control: { isPaused: false, speed: 1, breakpoints: [] } });
  }

  #command(command: OperatorCommand, team: string, topics: Topics): void {
    if (command.type === 'emergency-stop') {
      void this.#stop(command.reason ?? 'emergency stop from the inspector', team, topics);
      if (!this.#broker.isUp) throw new Error('The broker is out of reach. The stop is sent as soon as it is back.');
    } else if (!FLEET_COMMANDS.includes(command.type))
      throw new Error('A team on a broker keeps real time, so it cannot be paused, stepped or hurried.');
    else if (!this.#broker.publish(topics.command, JSON.stringify({ v: WIRE_VERSION, command })))
      throw new Error('The broker is out of reach.');
  }

  /** Puts on the log what has been seen to come of it. */
  async #stop(reason: string, team: string, topics: Topics): Promise<void> {
    const outcome = await stopTeam(this.#broker, topics, reason);
    const warning = stopWarning(outcome, team, topics);
    const text = warning ?? `The broker holds the stop. Stopped: ${outcome.answered.join(', ')}.`;
    this.#waiting.push({
      type: 'note',
      t: this.#now,
      robot: OPERATOR,
      path: '',
      level: warning ? 'warning' : 'info',
      text,
    });
  }

  #take({ boot, here, now, description, events }: Report): void {
    const known = this.#offsets.get(boot);
    if (known === undefined && !description) return;
    if (known === undefined) this.#describe(description as unknown as MissionDescription, here);
    const offset = Math.min(known ?? Number.POSITIVE_INFINITY, this.#now - now);
    this.#offsets.set(boot, offset);
    if (this.#offsets.size > MOST_PROCESSES) this.#offsets.delete(this.#offsets.keys().next().value as string);
    for (const event of events as RunEvent[]) {
      const t = Math.min(event.t + offset, this.#now);
      if (event.type !== 'end') this.#waiting.push({ ...event, t });
      else {
        const text = `has ended: ${event.status}${event.reason ? `: ${event.reason}` : ''}`;
        for (const robot of here) this.#waiting.push({ type: 'note', t, robot, path: '', level: 'info', text });
      }
    }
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

  #release(): void {
    const until = this.#now - SORTING_DELAY;
    const due = this.#waiting.filter(({ t }) => t <= until).sort((a, b) => a.t - b.t);
    this.#waiting = this.#waiting.filter(({ t }) => t > until);
    for (const event of due) {
      try {
        this.feed.add({ ...event, t: Math.max(event.t, this.feed.now) });
      } catch {
        // An event that lacks its parts cannot be shown, and must not end the inspector.
      }
    }
  }

  get #now(): number {
    return (performance.now() - this.#began) / 1000;
  }
}

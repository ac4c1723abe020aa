import { monitorEventLoopDelay } from 'node:perf_hooks';
import type { RunEvent } from '../../core/kernel/event-log.ts';
import type { Ending } from '../../core/kernel/operator-command.ts';
import type { Plan } from '../../language/plan.ts';

/** Seconds. The event loop's delay is the worst of this long, or up to twice that. */
const WINDOW = 30;
/** Seconds. Past this, commands and stops come dangerously late. */
const MOST_DELAY = 0.5;
const LOW_BATTERY = 0.1;

export interface DeviceVitals {
  readonly kind: string;
  /** Why it does not work, if it does not. */
  fault: string | null;
  /** Seconds since its last sample, if it has given one. */
  sampleAge?: number;
  level?: number;
  charging?: boolean;
}

/** What `/health` gives. */
export interface HealthReport {
  readonly status: 'starting' | 'ok' | 'unwell' | 'ended';
  /** A sentence for each thing that is wrong. */
  readonly problems: readonly string[];
  readonly mission: string;
  readonly seconds: number;
  readonly eventLoopDelay: number;
  /** `up` is whether the broker answers, if there is one. `heard` has the seconds since each peer's last message. */
  readonly link: { readonly up: boolean | null; readonly heard: Readonly<Record<string, number>> };
  readonly devices: Readonly<Record<string, Readonly<Record<string, DeviceVitals>>>>;
}

/** How the robots of one process are, from its events. */
export class Vitals {
  /** Set once the process has a broker. */
  isLinkUp: (() => boolean) | undefined;
  diskProblems: () => readonly string[] = () => [];
  readonly #mission: string;
  /** By robot and device. */
  #devices: ReadonlyMap<string, ReadonlyMap<string, DeviceVitals & { sampledAt?: number }>> = new Map();
  /** The robots whose pose service says that it is lost. */
  readonly #lost = new Set<string>();
  #heardAt = new Map<string, number | undefined>();
  readonly #delays = monitorEventLoopDelay();
  #earlierDelay = 0;
  #now: number | undefined;
  #ending: Ending | undefined;

  /** `here` has the robots that this process runs. */
  constructor(plan: Plan, here: readonly string[]) {
    this.#mission = plan.name;
    this.follow(plan, here);
    this.#delays.enable();
    setInterval(() => {
      this.#earlierDelay = this.#delays.max;
      this.#delays.reset();
    }, WINDOW * 1000).unref();
  }

  /** A run of this plan is about to start, as one does after each reload. */
  follow({ robots, team }: Plan, here: readonly string[]): void {
    const own = robots.filter((robot) => here.includes(robot.name));
    const devicesOf = ({ devices = new Map() }: Plan['robots'][number]) =>
      new Map([...devices].map(([device, { kind }]) => [device, { kind, fault: null }]));
    this.#devices = new Map(own.map((robot) => [robot.name, devicesOf(robot)]));
    const peers = [...robots.map((robot) => robot.name), ...(team?.outside ?? [])];
    this.#heardAt = new Map(peers.map((peer) => [peer, undefined]));
    this.#lost.clear();
    [this.#now, this.#ending] = [undefined, undefined];
  }

  hear(event: RunEvent): void {
    // Loading blocks the process, but nothing moves meanwhile.
    if (this.#now === undefined) this.#delays.reset();
    this.#now = event.t;
    if (event.type === 'end') this.#ending = event;
    else if (event.type === 'message' && event.phase === 'delivered' && this.#heardAt.has(event.message.from))
      this.#heardAt.set(event.message.from, event.t);
    if (event.type !== 'fault' && event.type !== 'sample') return;
    if (event.type === 'sample' && event.sensor === 'pose')
      this.#lost[Object(event.value).lost ? 'add' : 'delete'](event.robot);
    const device = this.#devices.get(event.robot)?.get(event.type === 'fault' ? event.device : event.sensor);
    if (!device) return;
    if (event.type === 'fault') device.fault = event.reason;
    else device.sampledAt = event.t;
    if (event.type === 'sample' && device.kind === 'battery') {
      const { level, charging } = Object(event.value);
      Object.assign(device, { level, charging });
    }
  }

  report(): HealthReport {
    const seconds = this.#now ?? 0;
    const eventLoopDelay = Math.max(this.#earlierDelay, this.#delays.max) / 1e9;
    const up = this.isLinkUp?.() ?? null;
    const problems = [
      ...(this.#ending ? [`The mission has ended: ${this.#ending.reason ?? this.#ending.status}`] : []),
      ...[...this.#devices].flatMap(([robot, own]) =>
        [...own].flatMap(([name, device]) => troubleOf(`${robot}: ${name}`, device)),
      ),
      ...[...this.#lost].map((robot) => `${robot} does not know where it is`),
      ...this.diskProblems(),
      ...(up === false ? ['The broker does not answer'] : []),
      ...(eventLoopDelay > MOST_DELAY ? [`The process has been held up for ${eventLoopDelay.toFixed(1)} s`] : []),
    ];
    const shown = ({ sampledAt, ...device }: DeviceVitals & { sampledAt?: number }): DeviceVitals =>
      sampledAt === undefined ? device : { ...device, sampleAge: seconds - sampledAt };
    const devices = [...this.#devices].map(([robot, own]) => [
      robot,
      Object.fromEntries([...own].map(([name, it]) => [name, shown(it)])),
    ]);
    const heard = [...this.#heardAt].flatMap(([peer, t]) => (t === undefined ? [] : [[peer, seconds - t]]));
    return {
      status: this.#ending ? 'ended' : this.#now === undefined ? 'starting' : problems.length > 0 ? 'unwell' : 'ok',
      ...{ problems, mission: this.#mission, seconds, eventLoopDelay },
      link: { up, heard: Object.fromEntries(heard) },
      devices: Object.fromEntries(devices),
    };
  }
}

function troubleOf(name: string, { fault, level = 1, charging }: DeviceVitals): string[] {
  if (fault !== null) return [`${name}: ${fault}`];
  return level < LOW_BATTERY && !charging ? [`${name} is down to ${Math.floor(level * 100)}%`] : [];
}

import { setTimeout as sleep } from 'node:timers/promises';
import { ReplaySubject, Subject, type Subscription } from 'rxjs';
import { jobTakers } from '../../core/contracts/jobs.ts';
import type { Link, Message } from '../../core/contracts/link.ts';
import { DEFAULT_TEAM } from '../../core/contracts/talk.ts';
import type { RunEvent } from '../../core/kernel/event-log.ts';
import type { Ending } from '../../core/kernel/operator-command.ts';
import { copyPlain } from '../../core/values/plain-data.ts';
import type { Plan } from '../../language/plan.ts';
import type { LinkQuality } from '../../links/in-process-link.ts';
import { brokerCarrier } from '../../links/network/broker-carrier.ts';
import type { BrokerClient } from '../../links/network/broker-client.ts';
import { type Contract, contractOf } from '../../links/network/contract.ts';
import type { Carrier } from '../../links/network/packets.ts';
import { Station } from '../../links/network/station.ts';
import { StopKeeper } from '../../links/network/stop-keeper.ts';
import { topicsOf } from '../../links/network/topics.ts';
import { createTransmitter } from '../../links/network/transmitter.ts';
import { isOfAnEnd } from '../../links/talk/channel.ts';
import type { OpenSite, SiteContext } from '../site.ts';

/** Messages that are kept for a robot whose run is about to begin. */
const MOST_EARLY = 1000;

export interface MembershipOptions {
  /** What the topics call the team. */
  readonly team: string;
  /** The robots that run in this process. */
  readonly here: readonly string[];
  readonly broker?: BrokerClient | undefined;
  /** The port of the radio to the parent, for a child. */
  readonly radio?: string | undefined;
  /** The ports of the radios to the children, for a parent. */
  readonly relays?: readonly string[] | undefined;
  readonly baud?: number | undefined;
  /** Hears the warnings that come before or after the run. Those during it go on its log. */
  warn(text: string): void;
}

const USUAL_BAUD = 57_600;

/** One process's part in a team that spans several, from before its run to after it. */
export class Membership {
  /** Emits the reason once the team is known to be under an emergency stop. */
  readonly stop$ = new ReplaySubject<string>(1);
  /** Set it before stopping this process alone: its emergency stop is then not the team's. */
  isLeaving = false;
  #plan: Plan;
  readonly #contracts = new Map<string, Contract>();
  /** What ties it to the present run. */
  #ties: Subscription | undefined;
  readonly #options: MembershipOptions;
  readonly #station: Station;
  readonly #early: { message: Message; at: number }[] = [];
  #deliver: ((message: Message) => void) | undefined;
  #note: ((text: string) => void) | undefined;
  readonly #keeper: StopKeeper | undefined;
  #context: SiteContext | undefined;
  #hasRaisedStop = false;
  /** How the run ends, once another process has taken its place. */
  #resignation: Ending | undefined;

  constructor(plan: Plan, options: MembershipOptions) {
    const { staleAfter, lostAfter, outside } = plan.team ?? DEFAULT_TEAM;
    const warn = (text: string): void => (this.#note ?? options.warn)(text);
    this.#plan = plan;
    this.follow(plan);
    this.#options = options;
    this.#keeper = options.broker && new StopKeeper(options.broker, topicsOf(options.team), warn);
    this.#station = new Station({
      here: options.here,
      staleAfter,
      lostAfter,
      outside,
      clearance: () => this.#keeper?.clearance,
      contracts: this.#contracts,
      deliver: (message) => {
        if (this.#deliver) this.#deliver(message);
        else if (this.#early.push({ message, at: performance.now() }) > MOST_EARLY) this.#early.shift();
      },
      halt: ({ from, reason }) => this.stop$.next(`${from} has stopped the team: ${reason}`),
      suspend: (checked) => this.#suspend(checked),
      resign: (robot) => {
        this.isLeaving = true;
        this.#resignation = { status: 'stopped', reason: `another process has taken over as ${robot}` };
        this.#context?.abort(this.#resignation);
      },
      warn,
    });
  }

  get boot(): string {
    return this.#station.boot;
  }

  /** Whether the team is under an emergency stop, from here or from elsewhere. */
  get isStopped(): boolean {
    return this.#station.isStopped;
  }

  /** The token that the last `stop --clear` has left, as far as is known here. */
  get clearance(): string | undefined {
    return this.#station.clearance;
  }

  /** Takes up a mission that has been reloaded, whose `termsOf` are the same. */
  follow(plan: Plan): void {
    const { messages } = plan.team ?? DEFAULT_TEAM;
    this.#plan = plan;
    this.#contracts.clear();
    for (const { name, exchanges = [] } of plan.robots) this.#contracts.set(name, contractOf(exchanges, messages));
  }

  /** The run gives way to another, for which messages are kept meanwhile. */
  holdMessages(): void {
    [this.#deliver, this.#note] = [undefined, undefined];
  }

  /** Resolves when the broker or the parent has answered. Rejects with `NameTaken`. */
  async join(): Promise<void> {
    const { team, here, broker, radio, relays = [], baud = USUAL_BAUD } = this.#options;
    const station = this.#station;
    const radios = relays.length > 0 || radio !== undefined ? await import('./radio.ts') : undefined;
    const open = (port: string, isChild: boolean) => radios?.openRadio({ port, baud, isChild }, station) as Carrier;
    const parties = { peers: this.#plan.team?.outside ?? [], takers: jobTakers(this.#plan.robots) };
    const keeper = this.#keeper;
    const standing = await keeper?.recall();
    const carrier = broker && keeper && brokerCarrier(broker, topicsOf(team), here, station, parties, keeper);
    station.wire({
      broker: carrier,
      isBrokerNew: broker?.wasAwaited,
      parent: radio === undefined ? undefined : open(radio, true),
      radios: relays.map((port) => open(port, false)),
    });
    if (carrier && standing) station.hear({ type: 'stop', body: standing }, carrier, true);
    await station.ready.catch(async (error) => {
      await station.close('failure', () => true);
      throw error;
    });
    if (broker) broker.tell = (text) => station.warn(text);
  }

  /** The devices of `openBase`, with the team's link. */
  site(openBase: OpenSite): OpenSite {
    return async (context) => {
      const { here } = this.#options;
      this.#context = context;
      if (this.#resignation) context.abort(this.#resignation);
      const base = await Promise.resolve()
        .then(() => openBase(context))
        .catch(async (error) => {
          // Or else the team would go on counting this robot as running. After a reload, it may yet run.
          if (!this.#ties) await this.leave({ status: 'failure' });
          throw error;
        });
      context.log.events$.subscribe((event) => this.#hear(event));
      this.#ties?.unsubscribe();
      this.#ties = this.stop$.subscribe((reason) =>
        context.command({ type: 'emergency-stop', reason: reason.slice(0, 2000) }),
      );
      const own = {
        robots: new Map(here.map((robot) => [robot, base.robots.get(robot) ?? {}])),
        link: this.#link(context),
        sendOut: (message: Message) => this.#station.send(message),
        life: this.#station.boot,
        isReal: true,
      };
      // A site may be an instance of a class, whose methods need it as `this`.
      return new Proxy(base, {
        get(target, key) {
          const value = Object.hasOwn(own, key) ? Reflect.get(own, key) : Reflect.get(target, key);
          return typeof value === 'function' ? value.bind(target) : value;
        },
      });
    };
  }

  /**
   * Tells the team how the run has ended. A parent goes on relaying until its children have ended too. Resolves to
   * whether the uplink has taken that, and any stop.
   */
  async leave({ status }: Ending): Promise<boolean> {
    const { warn } = this.#options;
    [this.#context, this.#note, this.#deliver] = [undefined, undefined, () => undefined];
    const silent = this.#hasRaisedStop ? await this.#station.unanswered() : [];
    if (silent.length > 0) warn(`no answer to the emergency stop from ${silent.join(', ')}, which may still be moving`);
    const { delay = 0, jitter = 0 } = this.#quality;
    if (delay + jitter > 0) await sleep(Math.ceil((delay + jitter) * 1000) + 1);
    const isFlushed = await this.#station.close(status, () => this.isLeaving);
    if (!isFlushed && this.#hasRaisedStop)
      warn('the emergency stop has not been seen to arrive, and the other robots may still be moving');
    return isFlushed;
  }

  /** Keeps the run from catching up on the time that it has missed, until it is known that it may. */
  #suspend(checked: Promise<void>): void {
    const context = this.#context;
    const fill = context?.queue.reserve();
    void checked.then(() =>
      fill?.(() => this.#resignation && context?.intervene({ type: 'abort', ...this.#resignation })),
    );
  }

  /** A rehearsal has the faults of its world's radio. */
  get #quality(): LinkQuality {
    return (this.#plan.rig ? undefined : this.#plan.world?.link) ?? {};
  }

  #hear(event: RunEvent): void {
    if (event.type !== 'operator' || event.command.type !== 'emergency-stop' || this.isLeaving) return;
    const reason = (event.command.reason ?? 'emergency stop').slice(0, 1000);
    this.#hasRaisedStop ||= this.#station.raiseStop(this.#options.here[0] as string, reason);
  }

  #link({ queue, log, random }: SiteContext): Link {
    const { here } = this.#options;
    const { staleAfter } = this.#plan.team ?? DEFAULT_TEAM;
    const robots = this.#plan.robots.map(({ name }) => name);
    const inboxes = new Map(here.map((robot) => [robot, new Subject<Message>()]));
    const deliver = (message: Message): void =>
      queue.input(() => {
        log.add({ type: 'message', phase: 'delivered', message });
        inboxes.get(message.to)?.next(copyPlain(message, 'message'));
      });
    // The first entry of the queue comes once the robots listen.
    queue.after(0, () => {
      const since = performance.now() - staleAfter * 1000;
      for (const { message, at } of this.#early.splice(0)) if (at >= since || isOfAnEnd(message)) deliver(message);
      this.#deliver = deliver;
      this.#note = (text) => log.add({ type: 'note', robot: here[0] as string, path: 'link', level: 'warning', text });
    });
    const send = createTransmitter({
      ...{ ...this.#quality, robots, clock: queue, log, random: random.fork(`link/${here}`), staleAfter },
      arrive: (message) => this.#station.send(message),
    });
    return { send, inbox: (robot) => inboxes.get(robot) as Subject<Message> };
  }
}

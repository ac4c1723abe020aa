import { randomBytes } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { type Message, OPERATOR } from '../../core/link.ts';
import type { Ending } from '../../core/operator-command.ts';
import { show } from '../../core/ports.ts';
import { FINISHED } from '../talk/channel.ts';
import type { Contract } from './contract.ts';
import { Freshness } from './freshness.ts';
import { type Body, type Carrier, type Listener, type Packet, WIRE_VERSION } from './packets.ts';
import { Roster } from './roster.ts';
import { WaitingRoom } from './waiting-room.ts';

/** Seconds between two announcements of presence: as a rule, and while it still waits to be answered. */
const [BEAT, EAGER_BEAT] = [5, 0.25];
/** A mother that has ended goes on relaying until her children have, or have been silent for this many seconds. */
const CHILD_SILENCE = 3 * BEAT;
/** Nothing confirms a frame on a radio, so last words are said this often, with this many seconds between. */
const [LAST_WORDS, LAST_WORDS_PAUSE] = [5, 0.1];
const MOST_WARNINGS_A_BEAT = 50;

const now = (): number => performance.now() / 1000;

export interface StationOptions {
  /** The robots of this process. */
  readonly here: readonly string[];
  /** Of every robot of the team. */
  readonly contracts: ReadonlyMap<string, Contract>;
  /** The mission's outside peers. */
  readonly outside?: readonly string[] | undefined;
  readonly staleAfter: number;
  deliver(message: Message): void;
  /** Is told once of an emergency stop from elsewhere. */
  halt(stop: Body<'stop'>): void;
  warn(text: string): void;
}

/** One process's place in a team. It sends by its uplink, a broker or a mother, and relays for the children on its radios. */
export class Station implements Listener {
  /** Tells this process from earlier ones. */
  readonly boot = randomBytes(6).toString('base64url');
  /** Resolves when the uplink has answered, by when any standing emergency stop is known. */
  readonly ready: Promise<void>;
  readonly #options: StationOptions;
  readonly #roster: Roster;
  readonly #freshness: Freshness;
  readonly #waitingRoom: WaitingRoom;
  readonly #children = new Map<string, { readonly radio: Carrier; readonly heardAt: number }>();
  readonly #warned = new Set<string>();
  readonly #ticker = setInterval(() => this.#tick(), EAGER_BEAT * 1000);
  #uplink: { readonly carrier: Carrier; readonly isBroker: boolean } | undefined;
  #radios: readonly Carrier[] = [];
  #answered: (() => void) | undefined;
  #status: Body<'presence'>['status'] = 'running';
  #stop: Packet | undefined;
  #beatAt = 0;

  constructor(options: StationOptions) {
    this.#options = options;
    this.#roster = new Roster(options.here, options.contracts, options.warn);
    this.#freshness = new Freshness(options.staleAfter);
    this.#waitingRoom = new WaitingRoom({ ...options, forward: (body) => this.#forward(body) });
    // They never announce themselves.
    for (const peer of options.outside ?? []) this.#waitingRoom.release(peer);
    this.ready = new Promise((resolve) => {
      this.#answered = resolve;
    });
  }

  get isStopped(): boolean {
    return this.#stop !== undefined;
  }

  wire({ broker, mother, radios }: { broker?: Carrier; mother?: Carrier; radios: readonly Carrier[] }): void {
    const carrier = broker ?? mother;
    this.#uplink = carrier && { carrier, isBroker: Boolean(broker) };
    this.#radios = radios;
    if (!carrier) this.#beAnswered();
  }

  /** Returns false if the message has been dropped here. */
  send(message: Message): boolean {
    const { from, to, event, data, envelope } = message;
    const body = { v: WIRE_VERSION, boot: this.boot, at: now(), from, to, event, data, envelope } as Body<'message'>;
    const isHere = this.#options.here.includes(to);
    if (!isHere && (this.#uplink || this.#radios.length > 0) && this.#waitingRoom.keep(body)) return true;
    if (this.#uplink?.isBroker || !isHere) return this.#forward(body);
    this.#options.deliver(message);
    return true;
  }

  /** Stops the whole team, until someone clears it. Returns false if it is stopped already. */
  raiseStop(from: string, reason: string): boolean {
    return this.#latch({ type: 'stop', body: { v: WIRE_VERSION, from, reason } }, undefined);
  }

  hear(packet: Packet, carrier: Carrier, isOld = false): void {
    if (packet.type === 'stop') {
      if (this.#latch(packet, carrier)) this.#options.halt(packet.body);
      return;
    }
    const { from, boot, at } = packet.body;
    const isOutsider = from === OPERATOR || this.#options.outside?.includes(from);
    if (!this.#options.contracts.has(from) && !(isOutsider && packet.type === 'message')) {
      if (!isOld) this.warn(`dropped what came from ${show(from)}, which is no robot of its mission`);
      return;
    }
    if (carrier !== this.#uplink?.carrier) this.#adopt(from, carrier);
    const isFresh =
      !isOld && (boot === undefined || at === undefined || this.#freshness.isFresh(from, boot, at, now()));
    if (packet.type === 'presence') this.#hearPresence(packet.body, carrier);
    else if (isFresh) this.#hearMessage(packet.body, carrier);
    else this.warn(`dropped a stale "${packet.body.event}" from ${from}`);
    if (this.#roster.isRunning(from)) this.#waitingRoom.release(from);
  }

  connected(): void {
    this.#announce();
  }

  /** The same warning is given once in a beat at most. */
  warn(text: string): void {
    if (this.#warned.has(text) || this.#warned.size >= MOST_WARNINGS_A_BEAT) return;
    this.#warned.add(text);
    this.#options.warn(text);
  }

  /** Tells the team how this process has ended. Resolves to whether its uplink took that. */
  async close(status: Ending['status'], isInAHurry: () => boolean): Promise<boolean> {
    while (!this.#waitingRoom.isEmpty && !this.#stop && !isInAHurry()) await sleep(LAST_WORDS_PAUSE * 1000);
    this.#waitingRoom.releaseAll();
    this.#status = status;
    this.#announce(true);
    const repeats = this.#radios.length > 0 || this.#uplink?.isBroker === false ? LAST_WORDS : 0;
    for (let count = 1; count < repeats || (this.#hasChildren() && !isInAHurry()); count++) {
      await sleep(LAST_WORDS_PAUSE * 1000);
      if (count < repeats || this.#stop) this.#announce();
    }
    clearInterval(this.#ticker);
    const [isFlushed = true] = await Promise.all([
      this.#uplink?.carrier.close(),
      ...this.#radios.map((it) => it.close()),
    ]);
    return isFlushed;
  }

  #hearMessage(body: Body<'message'>, carrier: Carrier): void {
    const { boot, from, to, event, data, envelope } = body;
    const isFromUplink = carrier === this.#uplink?.carrier;
    if (boot !== undefined && this.#roster.sight(from, boot)) this.#beatAt = 0;
    if (this.#options.here.includes(to)) this.#options.deliver({ from, to, event, data, envelope });
    else if (!isFromUplink || this.#children.has(to)) this.#forward(body);
  }

  #hearPresence(body: Body<'presence'>, carrier: Carrier): void {
    const { from, boot, status } = body;
    const { here, deliver } = this.#options;
    const isFromUplink = carrier === this.#uplink?.carrier;
    // A broker answers by echoing. A mother answers with her own presence, and only if she knows of no stop.
    if (isFromUplink && this.#uplink?.isBroker === (boot === this.boot)) this.#beAnswered();
    if (here.includes(from)) {
      if (boot !== this.boot && status === 'running') this.warn(`another process runs as ${from} too. End one of them`);
      return;
    }
    if (isFromUplink && this.#children.has(from)) return;
    if (!isFromUplink) this.#uplink?.carrier.send({ type: 'presence', body });
    this.#tellChildren({ type: 'presence', body });
    const news = this.#roster.hear(body);
    const isUnanswered = status === 'running' && !body.contract;
    if (news === 'joined' || (isUnanswered && !isFromUplink)) this.#beatAt = 0;
    if (news === 'ended' && status === 'success') for (const to of here) deliver({ from, to, event: FINISHED });
  }

  #forward(body: Body<'message'>): boolean {
    const carrier = this.#children.get(body.to)?.radio ?? this.#uplink?.carrier;
    return carrier?.send({ type: 'message', body }) ?? false;
  }

  #adopt(child: string, radio: Carrier): void {
    if (this.#options.here.includes(child)) return;
    if (!this.#children.has(child)) this.#uplink?.carrier.serve?.(child);
    this.#children.set(child, { radio, heardAt: now() });
  }

  /** Returns whether it is the first. */
  #latch(stop: Packet, origin: Carrier | undefined): boolean {
    if (this.#stop) return false;
    this.#stop = stop;
    // Whoever gave the stop listens for an answer.
    this.#beatAt = 0;
    if (origin !== this.#uplink?.carrier) this.#uplink?.carrier.send(stop);
    this.#tellChildren(stop);
    this.#beAnswered();
    return true;
  }

  #tellChildren(packet: Packet): void {
    if (!this.#answered || this.#stop) for (const radio of this.#radios) radio.send(this.#stop ?? packet);
  }

  #beAnswered(): void {
    if (this.#answered) this.#beatAt = 0;
    this.#answered?.();
    this.#answered = undefined;
  }

  #tick(): void {
    if (now() < this.#beatAt && !this.#answered) return;
    this.#warned.clear();
    this.#announce();
    // A child that has missed a peer's end would wait for its confirmation for ever.
    for (const body of this.#roster.endings) this.#tellChildren({ type: 'presence', body });
  }

  /** A broker keeps an ending, so it is told that only when it `isNews`. */
  #announce(isNews = false): void {
    const { here, contracts } = this.#options;
    const [status, uplink] = [this.#status, this.#uplink];
    this.#beatAt = now() + BEAT;
    if (this.#stop && uplink?.isBroker === false) uplink.carrier.send(this.#stop);
    for (const from of here) {
      // Until it is answered it speaks often, and so briefly.
      const contract = this.#answered ? undefined : contracts.get(from);
      const body = { v: WIRE_VERSION, boot: this.boot, at: now(), from, status, contract } as const;
      if (status === 'running' || isNews || !uplink?.isBroker) uplink?.carrier.send({ type: 'presence', body });
      this.#tellChildren({ type: 'presence', body });
    }
  }

  #hasChildren(): boolean {
    return [...this.#children].some(
      ([child, { heardAt }]) => this.#roster.isRunning(child) && now() - heardAt < CHILD_SILENCE,
    );
  }
}

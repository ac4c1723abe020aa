import { randomBytes } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { type Message, OPERATOR } from '../../core/contracts/link.ts';
import { wallTime } from '../../core/kernel/clock.ts';
import type { Ending } from '../../core/kernel/operator-command.ts';
import { show } from '../../core/values/ports.ts';
import { FINISHED, FINISHED_BEFORE } from '../talk/channel.ts';
import { Claim, type ClaimOptions, PROBE, TICK } from './claim.ts';
import type { Contract } from './contract.ts';
import { Freshness } from './freshness.ts';
import { type Body, type Carrier, hasHalted, type Listener, type Packet, WIRE_VERSION } from './packets.ts';
import { Roster } from './roster.ts';
import { StartupBuffer } from './startup-buffer.ts';

/** Seconds between two announcements of presence. While it still waits to be answered, it makes one at each tick. */
const HEARTBEAT = 5;
/** A mother that has ended goes on relaying until her children have, or have been silent for this many seconds. */
const CHILD_SILENCE = 3 * HEARTBEAT;
/** Nothing confirms a frame on a radio, so an ending is sent this often, with this many seconds between. */
const [ENDING_REPEATS, ENDING_PAUSE] = [5, 0.1];
/** Seconds for which a robot that has raised a stop waits for the team's answers. */
const ANSWERS_WITHIN = 5;
const MOST_WARNINGS_A_HEARTBEAT = 50;

interface StationOptions extends Pick<ClaimOptions, 'lostAfter' | 'suspend'> {
  /** The robots of this process. */
  readonly here: readonly string[];
  /** Of every robot of the team. */
  readonly contracts: ReadonlyMap<string, Contract>;
  /** The mission's outside peers. */
  readonly outside?: readonly string[] | undefined;
  readonly staleAfter: number;
  /** The token that the broker has of the last `stop --clear`. */
  clearance(): string | undefined;
  deliver(message: Message): void;
  /** Is told once of an emergency stop from elsewhere. */
  halt(stop: Body<'stop'>): void;
  /** Another process has taken over a robot of this one, which sends nothing more. */
  resign(robot: string): void;
  warn(text: string): void;
}

/** Another process runs one of the robots. */
export class NameTaken extends Error {
  constructor(robot: string) {
    super(`Another process runs as ${robot}. End that one first, or give this one another --as or --team.`);
  }
}

/** One process's place in a team. It sends by its uplink, a broker or a mother, and relays for the children on its radios. */
export class Station implements Listener {
  /** Tells this process from earlier ones. */
  readonly boot = randomBytes(6).toString('base64url');
  /** Resolves when the uplink has answered, by when any standing emergency stop is known. Rejects with `NameTaken`. */
  readonly ready: Promise<void>;
  readonly #options: StationOptions;
  readonly #roster: Roster;
  readonly #claim: Claim;
  readonly #freshness: Freshness;
  readonly #startupBuffer: StartupBuffer;
  readonly #children = new Map<
    string,
    { readonly radio: Carrier; readonly heardAt: number; readonly boots: Set<string> }
  >();
  readonly #warned = new Set<string>();
  readonly #ticker = setInterval(() => this.#tick(), TICK * 1000);
  #uplink: { readonly carrier: Carrier; readonly isBroker: boolean } | undefined;
  #radios: readonly Carrier[] = [];
  #answered: (() => void) | undefined;
  #status: Body<'presence'>['status'] = 'running';
  #stop: Packet | undefined;
  #isStopEchoed = false;
  #mothersClearance: string | undefined;
  #heartbeatAt = 0;
  #isBrokerNew = false;

  constructor(options: StationOptions) {
    this.#options = options;
    this.#roster = new Roster(options.here, options.contracts, options.warn);
    this.#freshness = new Freshness(options.staleAfter);
    this.#startupBuffer = new StartupBuffer({ ...options, forward: (body) => this.#forward(body) });
    // Outside peers never announce themselves, so messages to them must not wait for that.
    for (const peer of options.outside ?? []) this.#startupBuffer.release(peer);
    let refuse: (error: Error) => void;
    this.ready = new Promise((resolve, reject) => {
      [this.#answered, refuse] = [resolve, reject];
    });
    this.#claim = new Claim({
      ...options,
      boot: this.boot,
      probe: (robot) => this.#probe(robot),
      lose: (robot, wasHeld) => (wasHeld ? options.resign(robot) : refuse(new NameTaken(robot))),
    });
  }

  get isStopped(): boolean {
    return this.#stop !== undefined;
  }

  get clearance(): string | undefined {
    return this.#options.clearance() ?? this.#mothersClearance;
  }

  /** `isBrokerNew`: the broker has only just come up, so not all of the team may be back on it. */
  wire(ways: { broker?: Carrier; parent?: Carrier; radios: readonly Carrier[]; isBrokerNew?: boolean }): void {
    const { broker, parent, radios, isBrokerNew = false } = ways;
    this.#isBrokerNew = isBrokerNew;
    const carrier = broker ?? parent;
    this.#uplink = carrier && { carrier, isBroker: Boolean(broker) };
    this.#radios = radios;
    if (!carrier) this.#becomeReady();
  }

  /** Returns false if the message has been dropped here. */
  send(message: Message): boolean {
    const { from, to, event, data, envelope } = message;
    const body = {
      v: WIRE_VERSION,
      boot: this.boot,
      at: wallTime(),
      from,
      to,
      event,
      data,
      envelope,
    } as Body<'message'>;
    const isHere = this.#options.here.includes(to);
    if (!isHere && (this.#uplink || this.#radios.length > 0) && this.#startupBuffer.keep(body)) return true;
    if (this.#uplink?.isBroker || !isHere) return this.#forward(body);
    this.#options.deliver(message);
    return true;
  }

  /** Stops the whole team, until someone clears it. Returns false if it is stopped already. */
  raiseStop(from: string, reason: string): boolean {
    return this.#latch({ type: 'stop', body: { v: WIRE_VERSION, from, reason } }, undefined);
  }

  hear(packet: Packet, carrier: Carrier, isOld = false): void {
    this.#claim.noteWaking();
    const isFromUplink = carrier === this.#uplink?.carrier;
    if (packet.type === 'stop') {
      this.#isStopEchoed ||= isFromUplink;
      // Whoever gave the stop listens for an answer.
      if (!isOld && (!isFromUplink || this.#uplink?.isBroker)) this.#heartbeatAt = 0;
      if (this.#latch(packet, carrier)) this.#options.halt(packet.body);
      return;
    }
    if (this.#claim.stage === 'lost') return;
    const { from, boot, at } = packet.body;
    const isOutsider = from === OPERATOR || this.#options.outside?.includes(from);
    if (!this.#options.contracts.has(from) && !(isOutsider && packet.type === 'message')) {
      if (!isOld) this.warn(`dropped what came from ${show(from)}, which is no robot of its mission`);
      return;
    }
    if (packet.type === 'message' && packet.body.event === PROBE) {
      this.#hearProbe(packet.body, isFromUplink);
      return;
    }
    if (!isFromUplink) this.#adopt(from, carrier);
    const isFresh =
      !isOld && (boot === undefined || at === undefined || this.#freshness.isFresh(from, boot, at, wallTime()));
    if (packet.type === 'presence') this.#hearPresence(packet.body, isFromUplink, isOld);
    else if (isFresh) this.#hearMessage(packet.body, isFromUplink);
    else this.warn(`dropped a stale "${packet.body.event}" from ${from}`);
    if (this.#roster.isRunning(from)) this.#startupBuffer.release(from);
  }

  connected(carrier: Carrier): void {
    if (carrier === this.#uplink?.carrier && this.#uplink.isBroker)
      this.#claim.begin(this.#isBrokerNew ? 'partial' : 'whole');
    this.#announce();
  }

  /** The same warning is given once a heartbeat at most. */
  warn(text: string): void {
    if (this.#warned.has(text) || this.#warned.size >= MOST_WARNINGS_A_HEARTBEAT) return;
    this.#warned.add(text);
    this.#options.warn(text);
  }

  /** After a stop of its own: resolves to the robots that have not answered it. */
  async unanswered(): Promise<string[]> {
    const isChild = this.#uplink?.isBroker === false;
    const isAwaited = (): boolean => this.#roster.unhalted.length > 0 || (isChild && !this.#isStopEchoed);
    for (let waited = 0; waited < ANSWERS_WITHIN && isAwaited(); waited += TICK) {
      await sleep(TICK * 1000);
      this.#announce();
    }
    return this.#roster.unhalted;
  }

  /** Tells the team how this process has ended. Resolves to whether its uplink took that. */
  async close(status: Ending['status'], isAborted: () => boolean): Promise<boolean> {
    while (!this.#startupBuffer.isEmpty && !this.#stop && !isAborted()) await sleep(ENDING_PAUSE * 1000);
    this.#startupBuffer.releaseAll();
    this.#status = status;
    this.#announce(true);
    const repeats = this.#radios.length > 0 || this.#uplink?.isBroker === false ? ENDING_REPEATS : 0;
    for (let count = 1; count < repeats || (this.#hasChildren() && !isAborted()); count++) {
      await sleep(ENDING_PAUSE * 1000);
      if (count < repeats || this.#stop) this.#announce();
    }
    clearInterval(this.#ticker);
    const [isFlushed = true] = await Promise.all([
      this.#uplink?.carrier.close(),
      ...this.#radios.map((it) => it.close()),
    ]);
    return isFlushed && (this.#uplink?.isBroker !== false || !this.#stop || this.#isStopEchoed);
  }

  #hearMessage(body: Body<'message'>, isFromUplink: boolean): void {
    const { boot, from, to, event, data, envelope } = body;
    if (boot !== undefined && this.#roster.sight(from, boot)) this.#heartbeatAt = 0;
    if (!this.#options.here.includes(to)) {
      if (!isFromUplink || this.#children.has(to)) this.#forward(body);
    }
    // Until this process has announced itself, another may be acting on the message as the same robot.
    else if (this.#claim.isAnnounced) this.#options.deliver({ from, to, event, data, envelope });
  }

  #hearPresence(body: Body<'presence'>, isFromUplink: boolean, isOld: boolean): void {
    const { from, boot, status } = body;
    const [claim, { here, deliver }] = [this.#claim, this.#options];
    if (here.includes(from)) {
      claim.hear(body, isOld);
      // A broker answers by echoing, and so does a mother.
      if (claim.stage === 'held') this.#becomeReady();
      // Two processes claim the robot. An announcement at once tells everyone which of them holds it.
      if (boot !== this.boot) this.#heartbeatAt = 0;
      return;
    }
    if (isFromUplink && !this.#uplink?.isBroker) {
      this.#mothersClearance = body.clearance ?? this.#mothersClearance;
      if (claim.stage === 'waiting') claim.begin('none');
    }
    // A retained `running` may be from a process that has since died.
    if (isOld && status === 'running') return;
    const child = this.#children.get(from);
    if (isFromUplink && child?.boots.has(boot)) return;
    if (!isFromUplink) {
      child?.boots.add(boot);
      this.#uplink?.carrier.send({ type: 'presence', body });
    }
    this.#tellChildren({ type: 'presence', body });
    const news = this.#roster.hear(body);
    const isUnanswered = status === 'running' && !body.contract;
    if (news === 'joined' || (isUnanswered && !isFromUplink)) this.#heartbeatAt = 0;
    const event = news === 'ended' ? FINISHED : news === 'ended-before' && FINISHED_BEFORE;
    if (event && status === 'success') for (const to of here) deliver({ from, to, event });
  }

  /** A mother passes a probe on both ways, since the robot's other process may be on either side of her. */
  #hearProbe(body: Body<'message'>, isFromUplink: boolean): void {
    const { to, boot = '' } = body;
    const packet = { type: 'message', body } as const;
    if (boot === this.boot) return void (this.#uplink?.isBroker && this.#claim.hearEcho());
    if (this.#options.here.includes(to)) this.#claim.hearProbe(to, boot);
    else if (!isFromUplink) this.#uplink?.carrier.send(packet);
    if (!isFromUplink || this.#children.has(to)) this.#tellChildren(packet);
    if (this.#options.here.includes(to) || (!isFromUplink && !body.data)) this.#heartbeatAt = 0;
  }

  #forward(body: Body<'message'>): boolean {
    if (this.#claim.stage === 'lost') return false;
    const carrier = this.#children.get(body.to)?.radio ?? this.#uplink?.carrier;
    return carrier?.send({ type: 'message', body }) ?? false;
  }

  #adopt(child: string, radio: Carrier): void {
    if (this.#options.here.includes(child)) return;
    if (!this.#children.has(child)) this.#uplink?.carrier.serve?.(child);
    this.#children.set(child, { radio, heardAt: wallTime(), boots: this.#children.get(child)?.boots ?? new Set() });
  }

  /** Keeps a stop and passes it on. Returns whether it is the first stop. */
  #latch(stop: Packet, origin: Carrier | undefined): boolean {
    if (this.#stop) return false;
    this.#stop = stop;
    this.#heartbeatAt = 0;
    if (origin !== this.#uplink?.carrier) this.#uplink?.carrier.send(stop);
    this.#tellChildren(stop);
    // A mother who knows of a stop answers with that.
    if (!this.#uplink?.isBroker) this.#becomeReady();
    return true;
  }

  #tellChildren(packet: Packet): void {
    for (const radio of this.#radios) {
      if (this.#stop) radio.send(this.#stop);
      // Under a stop only the answers to it follow, so a child that has not begun does not start.
      const isDue = this.#stop
        ? packet.type === 'presence' && packet.body.contract !== undefined && hasHalted(packet.body)
        : !this.#answered;
      if (isDue) radio.send(packet);
    }
  }

  #becomeReady(): void {
    if (!this.#answered || this.#claim.stage === 'lost') return;
    this.#claim.stage = 'held';
    this.#answered();
    this.#answered = undefined;
    this.#announce();
  }

  /** A probe's `data` says whether this process has heard its uplink. If so, a mother need not answer. */
  #probe(to: string): boolean {
    const data = this.#claim.stage !== 'waiting';
    const body = { v: WIRE_VERSION, boot: this.boot, at: wallTime(), from: to, to, event: PROBE, data } as const;
    return this.#uplink?.carrier.send({ type: 'message', body }) ?? false;
  }

  #tick(): void {
    this.#claim.tick();
    if (this.#claim.stage === 'waiting' && !this.#uplink?.isBroker) this.#probe(this.#options.here[0] as string);
    if (wallTime() < this.#heartbeatAt && !this.#answered) return;
    this.#warned.clear();
    this.#announce();
    // A child that has missed a peer's end would wait for its confirmation for ever.
    for (const body of this.#roster.endings) this.#tellChildren({ type: 'presence', body });
  }

  /** A broker retains an ending, so that is sent to it only once, with `isNews`. */
  #announce(isNews = false): void {
    const { here, contracts } = this.#options;
    const [status, uplink] = [this.#status, this.#uplink];
    this.#heartbeatAt = wallTime() + HEARTBEAT;
    if (this.#stop && uplink?.isBroker === false) uplink.carrier.send(this.#stop);
    if (!this.#claim.isAnnounced || (this.#claim.isChecking && !isNews)) return;
    const about = {
      v: WIRE_VERSION,
      boot: this.boot,
      status,
      term: this.#claim.term,
      halted: this.#stop && true,
    } as const;
    for (const from of here) {
      // Until it is answered it speaks often, and so briefly.
      const contract = this.#answered ? undefined : contracts.get(from);
      const body = { ...about, at: wallTime(), from, contract };
      if (status === 'running' || isNews || !uplink?.isBroker) uplink?.carrier.send({ type: 'presence', body });
      this.#tellChildren({ type: 'presence', body: { ...body, clearance: this.clearance } });
    }
  }

  #hasChildren(): boolean {
    return [...this.#children].some(
      ([child, { heardAt }]) => this.#roster.isRunning(child) && wallTime() - heardAt < CHILD_SILENCE,
    );
  }
}

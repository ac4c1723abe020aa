import { setTimeout as sleep } from 'node:timers/promises';
import type { Connection, Outlet } from '../../core/contracts/define-driver.ts';
import { messageOf } from '../../core/files/problem.ts';
import { isError, type Operation } from '../../protocols/rosbridge.ts';
import { Watchdog } from '../watchdog.ts';
import { type Bridge, type Endpoint, type Member, quoted } from './endpoint.ts';
import { Socket } from './line.ts';
import type { Settings } from './settings.ts';
import { lookUpTypes } from './topic-types.ts';

/** Seconds that a closing driver waits at least for its stops to be confirmed, and more that it needs to let go. */
const CLOSING = { shortest: 5, goodbye: 2 };
const CLOSING_STEP_MS = 10;

/** All the devices on one server, and which of them work. */
export class Session implements Connection {
  readonly actuators: Connection['actuators'];
  readonly closeWithin: number;
  readonly #members: ReadonlyMap<string, Member>;
  readonly #endpoints: ReadonlyMap<string, Endpoint>;
  readonly #outlet: Outlet;
  readonly #socket: Socket;
  readonly #startUp: Watchdog;
  /** What the server has refused on this connection, by device. */
  readonly #refusals = new Map<string, string>();
  /** Until every standard sensor has been heard, their samples wait here, since the first would start the run. */
  #early: Map<string, unknown> | undefined = new Map();
  #isStartUpOver = false;
  /** The topics' types in ROS. They are asked for once, so that a stop does not wait for them after a drop. */
  #types: Promise<ReadonlyMap<string, string>> | undefined;
  #isTyped = false;
  /** Why the connection is down. */
  #outage: string | undefined;
  #isClosing = false;

  constructor(settings: Settings, members: ReadonlyMap<string, Member>, outlet: Outlet) {
    this.#members = members;
    this.#outlet = outlet;
    this.#endpoints = new Map([...members].map(([name, { make }]) => [name, make(this.#bridgeOf(name))]));
    this.actuators = Object.fromEntries(
      [...this.#endpoints].flatMap(([name, { actuator }]) => (actuator ? [[name, actuator]] : [])),
    );
    this.closeWithin = Math.max(settings.cancelWithin, CLOSING.shortest) + CLOSING.goodbye;
    this.#startUp = new Watchdog((seconds) => {
      for (const [name, { awaits, isSlow }] of this.#unheard())
        if (!isSlow)
          outlet.fault(`No message has come on ${awaits} in ${seconds} s. Check its name and its type.`, name);
      this.#isStartUpOver = true;
      this.#start();
    });
    this.#socket = new Socket(settings, {
      connected: () => void this.#connected(settings.startUp),
      dropped: (reason) => this.#dropped(reason),
      receive: (operation) => this.#receive(operation),
    });
  }

  /** Waits until every stop is known to have arrived and every goal to have ended. Rejects if that does not come. */
  async close(): Promise<void> {
    if (this.#isClosing) return;
    this.#isClosing = true;
    const unconfirmed = await this.#stopAll(this.closeWithin - CLOSING.goodbye);
    const outage = this.#outage;
    await this.#socket.close();
    if (unconfirmed.length > 0)
      throw new Error(['The stop is not confirmed.', ...unconfirmed, outage ?? ''].join(' ').trim());
  }

  async #stopAll(seconds: number): Promise<string[]> {
    const endpoints = [...this.#endpoints.values()];
    // A server that was never reached has been told nothing.
    const unconfirmedStopsOf = (some: Endpoint[]): string[] =>
      this.#outage && !this.#types ? [] : some.flatMap((endpoint) => endpoint.unconfirmed?.() ?? []);
    let isLate = false;
    const until = async (isDone: () => boolean): Promise<void> => {
      while (!isLate && !isDone()) await sleep(CLOSING_STEP_MS);
    };
    const deadline = new Watchdog(() => (isLate = true));
    // If this connection's queue is stuck, a new one has another.
    const stuck = new Watchdog(() => {
      const isStuck = unconfirmedStopsOf(endpoints.filter(({ topic }) => topic)).length > 0;
      if (isStuck && this.#socket.main.isOpen) this.#socket.main.cut('the server does not work through its queue');
    });
    deadline.feed(seconds);
    stuck.feed(seconds * 0.7);
    for (const endpoint of endpoints) endpoint.finish?.();
    const actions = endpoints.filter(({ clearWay }) => clearWay);
    if (unconfirmedStopsOf(actions).length > 0) {
      await until(() => unconfirmedStopsOf(actions).length === 0);
      if (!isLate) for (const endpoint of endpoints) endpoint.finish?.();
    }
    await until(() => unconfirmedStopsOf(endpoints).length === 0);
    deadline.stop();
    stuck.stop();
    return unconfirmedStopsOf(endpoints);
  }

  #bridgeOf(name: string): Bridge {
    return {
      id: `marsupial:${name}`,
      send: (operation) => this.#socket.main.isOpen && this.#socket.main.send(operation),
      roundTrip: () => this.#socket.main.roundTrip(),
      sideLine: (listener) => this.#socket.sideLine(listener),
      // Not `every`, since each endpoint must be asked: that starts its cancels.
      mayMove: () =>
        !this.#outlet.wasFrozen?.() &&
        [...this.#endpoints.values()].filter((it) => it.clearWay?.() === false).length === 0,
      publish: (sample) => this.#publish(name, sample),
      review: () => this.#review(),
    };
  }

  async #connected(startUp: number): Promise<void> {
    const line = this.#socket.main;
    this.#outage = undefined;
    this.#refusals.clear();
    if (this.#early) this.#startUp.feed(startUp);
    for (const endpoint of this.#endpoints.values()) endpoint.connected?.();
    const topics = new Set([...this.#endpoints.values()].flatMap(({ topic }) => topic ?? []));
    this.#types ??= lookUpTypes(this.#socket.sideLine(), [...topics]);
    const types = await this.#types;
    if (!line.isOpen) return;
    for (const [name, endpoint] of this.#endpoints) {
      try {
        endpoint.typed?.(types.get(endpoint.topic ?? ''));
      } catch (error) {
        this.#refuse(name, messageOf(error));
      }
    }
    this.#isTyped = true;
    if (this.#early) this.#start();
    else this.#review();
  }

  #dropped(reason: string): void {
    this.#outage = reason;
    this.#isTyped = false;
    this.#startUp.stop();
    this.#early?.clear();
    for (const endpoint of this.#endpoints.values()) endpoint.dropped?.(reason);
    this.#outlet.fault(reason);
  }

  #receive(operation: Operation): void {
    for (const [name, endpoint] of this.#endpoints) {
      try {
        if (isError(operation) && operation.id === `marsupial:${name}`)
          this.#refuse(name, `The server has refused it: ${quoted(operation.msg)}`);
        else endpoint.receive?.(operation);
      } catch (error) {
        this.#outlet.fault(messageOf(error), name);
      }
    }
  }

  #refuse(name: string, reason: string): void {
    this.#refusals.set(name, reason);
    this.#outlet.fault(reason, name);
  }

  #publish(name: string, sample: unknown): void {
    // A sample would end its fault.
    if (this.actuators?.[name] && (this.#interlock || this.#outage)) return;
    if (this.#early?.set(name, sample)) this.#start();
    else if (sample !== undefined) this.#outlet.publish(name, sample);
  }

  #unheard(): [name: string, member: Member][] {
    return [...this.#members].filter(([name, { awaits }]) => awaits && !this.#early?.has(name));
  }

  /** Lets the run start, if it is time. */
  #start(): void {
    const early = this.#early;
    if (!early || !this.#isTyped || (this.#unheard().length > 0 && !this.#isStartUpOver)) return;
    for (const [name, { isSlow }] of this.#unheard())
      if (isSlow && !this.#refusals.has(name)) early.set(name, undefined);
    this.#early = undefined;
    this.#startUp.stop();
    this.#review();
    for (const [name, sample] of early) {
      if (sample === undefined) this.#outlet.recover(name);
      else this.#outlet.publish(name, sample);
    }
  }

  /** While a goal that should have ended may be moving the robot, nothing else may. */
  get #interlock(): string | undefined {
    return [...this.#endpoints.values()].find(({ interlock }) => interlock)?.interlock;
  }

  #review(): void {
    if (!this.#isTyped || this.#early) return;
    for (const [name, endpoint] of this.#endpoints) {
      const reason = this.#refusals.get(name) ?? (endpoint.actuator && this.#interlock);
      if (reason) this.#outlet.fault(reason, name);
      else if (!this.#members.get(name)?.awaits) this.#outlet.recover(name);
    }
    for (const endpoint of this.#endpoints.values()) endpoint.resume?.();
  }
}

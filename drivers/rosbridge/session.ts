import { setTimeout as sleep } from 'node:timers/promises';
import type { Connection, Outlet } from '../../core/define-driver.ts';
import { messageOf } from '../../core/problem.ts';
import type { Operation } from '../../protocols/rosbridge.ts';
import { Watchdog } from '../watchdog.ts';
import { type Bridge, type Endpoint, isError, quoted } from './endpoint.ts';
import type { Settings } from './settings.ts';
import { Socket } from './socket.ts';

/** How long a closing driver waits for its goals to end, and how often it looks. */
const CLOSING_MS = { longest: 2000, step: 10 };

export interface Member {
  make(bridge: Bridge): Endpoint;
  /** The topic of a standard sensor. It works only once it has given a message. */
  readonly awaits?: string | undefined;
}

/** All the devices on one connection, and which of them work. */
export class Session implements Connection {
  readonly actuators: Connection['actuators'];
  readonly #members: ReadonlyMap<string, Member>;
  readonly #endpoints: ReadonlyMap<string, Endpoint>;
  readonly #outlet: Outlet;
  readonly #socket: Socket;
  readonly #startUp: Watchdog;
  /** What the server has refused on this connection, by device. */
  readonly #refusals = new Map<string, string>();
  /** Until every standard sensor has been heard, their samples wait here, since the first would start the run. */
  #early: Map<string, unknown> | undefined = new Map();

  constructor(settings: Settings, members: ReadonlyMap<string, Member>, outlet: Outlet) {
    const bridgeOf = (name: string): Bridge => ({
      id: `marsupial:${name}`,
      send: (operation) => this.#socket.send(operation),
      publish: (sample) => this.#publish(name, sample),
      review: () => this.#review(),
    });
    const endpoints = [...members].map(([name, { make }]) => [name, make(bridgeOf(name))] as const);
    this.#members = members;
    this.#endpoints = new Map(endpoints);
    this.#outlet = outlet;
    this.actuators = Object.fromEntries(
      endpoints.flatMap(([name, { actuator }]) => (actuator ? [[name, actuator]] : [])),
    );
    this.#startUp = new Watchdog((seconds) => {
      for (const [name, topic] of this.#unheard())
        outlet.fault(`No message has come on ${topic} in ${seconds} s. Check its name and its type.`, name);
      this.#start();
    });
    this.#socket = new Socket(settings, {
      connected: () => this.#connected(settings.startUp),
      dropped: (reason) => this.#dropped(reason),
      receive: (operation) => this.#receive(operation),
    });
  }

  /** The run has stopped what it was commanding. A cancel may need repeating, or even a new connection. */
  async close(): Promise<void> {
    const endpoints = [...this.#endpoints.values()];
    for (
      let waited = 0;
      waited < CLOSING_MS.longest && endpoints.some(({ isBusy }) => isBusy);
      waited += CLOSING_MS.step
    )
      await sleep(CLOSING_MS.step);
    await this.#socket.close();
  }

  #connected(startUp: number): void {
    this.#refusals.clear();
    for (const endpoint of this.#endpoints.values()) endpoint.connected();
    if (!this.#early) this.#review();
    else if (this.#unheard().length === 0) this.#start();
    else this.#startUp.feed(startUp);
  }

  #dropped(reason: string): void {
    this.#startUp.stop();
    this.#early?.clear();
    for (const endpoint of this.#endpoints.values()) endpoint.dropped?.();
    this.#outlet.fault(reason);
  }

  #receive(operation: Operation): void {
    for (const [name, endpoint] of this.#endpoints) {
      try {
        if (isError(operation) && operation.id === `marsupial:${name}`) {
          this.#refusals.set(name, `The server has refused it: ${quoted(operation.msg)}`);
          throw new Error(this.#refusals.get(name));
        }
        endpoint.receive?.(operation);
      } catch (error) {
        this.#outlet.fault(messageOf(error), name);
      }
    }
  }

  #publish(name: string, sample: unknown): void {
    // A sample would end its fault.
    if (this.actuators?.[name] && this.#obstacle) return;
    if (this.#early?.set(name, sample)) {
      if (this.#unheard().length === 0) this.#start();
    } else if (sample !== undefined) this.#outlet.publish(name, sample);
  }

  #unheard(): [name: string, topic: string][] {
    return [...this.#members].flatMap(([name, { awaits }]) =>
      awaits && !this.#early?.has(name) ? [[name, awaits]] : [],
    );
  }

  #start(): void {
    const early = this.#early ?? [];
    this.#early = undefined;
    this.#startUp.stop();
    this.#review();
    for (const [name, sample] of early) {
      if (sample === undefined) this.#outlet.recover(name);
      else this.#outlet.publish(name, sample);
    }
  }

  /** While a goal that should have ended may be moving the robot, nothing else may. */
  get #obstacle(): string | undefined {
    return [...this.#endpoints.values()].find(({ obstacle }) => obstacle)?.obstacle;
  }

  #review(): void {
    if (!this.#socket.isOpen) return;
    for (const [name, { actuator }] of this.#endpoints) {
      const reason = this.#refusals.get(name) ?? (actuator && this.#obstacle);
      if (reason) this.#outlet.fault(reason, name);
      else if (!this.#members.get(name)?.awaits) this.#outlet.recover(name);
    }
  }
}

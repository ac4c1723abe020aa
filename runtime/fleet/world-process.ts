import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import type { AddressInfo } from 'node:net';
import type { Observable } from 'rxjs';
import { type WebSocket, WebSocketServer } from 'ws';
import { every } from '../../core/kernel/clock.ts';
import { EventLog, type RunEvent } from '../../core/kernel/event-log.ts';
import type { Ending } from '../../core/kernel/operator-command.ts';
import { Queue } from '../../core/kernel/queue.ts';
import { createRandom } from '../../core/kernel/random.ts';
import { suggest } from '../../core/values/names.ts';
import type { Plan } from '../../language/plan.ts';
import { readJson } from '../../links/network/packets.ts';
import type { StartPhysics } from '../../sim/physics/physics.ts';
import { createSimulation, type Simulation } from '../../sim/simulation.ts';
import type { World } from '../../sim/world.ts';
import { type RunResult, resultOf } from '../result.ts';
import { RobotPort } from './robot-port.ts';
import { LARGEST_ON_WIRE, type ToWorld, toWorldSchema } from './world-wire.ts';

const TRUTH_RATE = 20;

/**
 * A mission's simulated world, in real time, for robots in other processes. Each plugs in by a socket of its own, as
 * it would into its devices, so a broker that fails cuts only the radio.
 */
export class WorldProcess {
  readonly events: Observable<RunEvent>;
  readonly #plan: Plan;
  readonly #queue = new Queue();
  readonly #log = new EventLog(this.#queue);
  readonly #simulation: Simulation;
  readonly #ports: ReadonlyMap<string, RobotPort>;
  readonly #begun: Promise<void>;
  #begin = (): void => undefined;
  #server: WebSocketServer | undefined;
  #ending: Ending | undefined;

  constructor(plan: Plan, world: World, startPhysics?: StartPhysics) {
    const [clock, log] = [this.#queue, this.#log];
    const robots = plan.robots.flatMap(({ model, ...robot }) => (model ? [{ ...robot, model }] : []));
    this.#plan = plan;
    this.events = log.events$;
    const random = createRandom(plan.seed).fork('world');
    const { kinds, referees } = plan;
    this.#simulation = createSimulation({ kinds, world, robots, referees, clock, log, random, startPhysics });
    this.#ports = new Map(robots.map(({ name }) => [name, new RobotPort(this.#simulation.devices(name), clock)]));
    this.#begun = new Promise((resolve) => (this.#begin = resolve));
    this.#simulation.fouls$.subscribe((reason) => {
      for (const port of this.#ports.values()) port.send({ type: 'foul', reason });
      this.end({ status: 'failure', reason: `referee: ${reason}` });
    });
  }

  /** Resolves to the address at which robots plug in. Its path is a secret that only the broker's clients learn. */
  async listen(host = '127.0.0.1'): Promise<string> {
    const path = `/${randomUUID()}`;
    this.#server = new WebSocketServer({ host, port: 0, path, maxPayload: LARGEST_ON_WIRE });
    this.#server.on('connection', (socket) => this.#accept(socket));
    await once(this.#server, 'listening');
    return `ws://${host.includes(':') ? `[${host}]` : host}:${(this.#server.address() as AddressInfo).port}${path}`;
  }

  /** Its clock starts when the first robot plugs in. It ends when every robot that has a body and a tree has. */
  async run(): Promise<RunResult> {
    const [queue, simulation] = [this.#queue, this.#simulation];
    const showTruth = (): void => this.#log.add({ type: 'truth', bodies: simulation.bodies() });
    await this.#begun;
    showTruth();
    every(queue, 1 / TRUTH_RATE).subscribe(() => queue.after(0, showTruth));
    const began = performance.now();
    queue.setSpeed(1);
    await queue.run();
    showTruth();
    simulation.stop();
    this.#log.close();
    for (const socket of this.#server?.clients ?? []) socket.close();
    this.#server?.close();
    const summary = { seconds: queue.now(), wallSeconds: (performance.now() - began) / 1000, transitions: [] };
    return resultOf(this.#plan, simulation, { ...(this.#ending as Ending), ...summary });
  }

  end(ending: Ending): void {
    this.#ending ??= ending;
    this.#queue.stop();
    this.#begin();
  }

  #accept(socket: WebSocket): void {
    let robot: string | undefined;
    socket.on('error', () => socket.terminate());
    socket.on('close', () => this.#queue.input(() => robot !== undefined && this.#detach(robot)));
    socket.on('message', (bytes: Buffer) => {
      const message = readJson(toWorldSchema, bytes, LARGEST_ON_WIRE);
      if (typeof message === 'string') return socket.terminate();
      if (message.type !== 'attach') return this.#queue.input(() => this.#ports.get(robot ?? '')?.handle(message));
      const reason = robot === undefined ? this.#refusal(message) : 'it is attached already';
      if (reason) return socket.send(JSON.stringify({ type: 'refusal', reason }));
      robot = message.robot;
      this.#ports.get(robot)?.plugIn(socket);
      this.#note(robot, 'has attached');
      this.#begin();
    });
  }

  #refusal({ robot, model }: Extract<ToWorld, { type: 'attach' }>): string | undefined {
    const port = this.#ports.get(robot);
    const own = this.#plan.robots.find(({ name }) => name === robot)?.model;
    if (!port) return `it has no body of that name. ${suggest(robot, this.#ports.keys())}`;
    if (port.isTaken) return 'another process is attached as that robot. End that one first.';
    return JSON.stringify(own) === JSON.stringify(model)
      ? undefined
      : 'their models of it differ. Give both the same files.';
  }

  #detach(robot: string): void {
    const port = this.#ports.get(robot) as RobotPort;
    port.unplug();
    this.#note(robot, port.ending ? `has ended: ${port.ending.status}` : 'is gone, and may attach again');
    const busy = this.#plan.robots.flatMap(({ name, tree }) => (tree && this.#ports.get(name)) || []);
    if (busy.some(({ ending, isTaken }) => isTaken || !ending)) return;
    this.end(busy.map(({ ending }) => ending).find((it) => it?.status !== 'success') ?? { status: 'success' });
  }

  #note(robot: string, text: string): void {
    this.#log.add({ type: 'note', robot, path: 'world', level: 'info', text });
  }
}

import { once } from 'node:events';
import { NEVER, Subject } from 'rxjs';
import { WebSocket } from 'ws';
import type { Device } from '../../core/contracts/device.ts';
import { messageOf } from '../../core/files/problem.ts';
import { mapValues } from '../../core/values/plain-data.ts';
import type { RobotPlan } from '../../language/plan.ts';
import { readJson } from '../../links/network/packets.ts';
import { realCalendar } from '../calendars.ts';
import { describePlan } from '../describe-plan.ts';
import { frameMaker } from '../recorded-frames.ts';
import type { OpenSite, SiteContext } from '../site.ts';
import { type FromWorld, fromWorldSchema, LARGEST_ON_WIRE, type ToWorld } from './world-wire.ts';

const WELCOME_WITHIN_MS = 30_000;

/** Plugs the robots that have a model into the world process at `url`. It has no link of its own. */
export const attachedSite =
  (url: string | undefined, here: readonly string[]): OpenSite =>
  async (context) => {
    const { plan } = context;
    const bodies = url === undefined ? [] : plan.robots.filter(({ name, model }) => model && here.includes(name));
    const plugs = bodies.map((robot) => new Plug(url as string, robot, context));
    const close = async (): Promise<void> => void (await Promise.all(plugs.map((plug) => plug.close())));
    const devices = await Promise.all(plugs.map((plug) => plug.devices)).catch(async (error) => {
      await close();
      throw error;
    });
    return {
      robots: new Map(bodies.map(({ name }, index) => [name, devices[index] ?? {}])),
      link: { send: () => undefined, inbox: () => NEVER },
      calendar: realCalendar(plan),
      pause: (isPaused) => {
        for (const plug of plugs) plug.pause(isPaused);
      },
      close,
    };
  };

/** One robot's devices, at the other end of a socket. */
class Plug {
  readonly devices: Promise<Record<string, Device>>;
  readonly #socket: WebSocket;
  readonly #context: SiteContext;
  readonly #frameOf: ReturnType<typeof frameMaker>;
  readonly #feeds = new Map<string, { kind: string; samples$: Subject<unknown>; faults$: Subject<string> }>();
  readonly #standing = new Map<string, unknown>();
  /** What to add to a time of the world's to get one of the run's. The sample that came quickest tells it best. */
  #offset = Number.POSITIVE_INFINITY;
  #isPaused = false;

  constructor(url: string, { name: robot, model }: RobotPlan, context: SiteContext) {
    const { queue, log, plan, intervene } = context;
    const socket = new WebSocket(url, { maxPayload: LARGEST_ON_WIRE, handshakeTimeout: WELCOME_WITHIN_MS });
    this.#socket = socket;
    this.#context = context;
    this.#frameOf = frameMaker(describePlan(plan));
    this.devices = new Promise((resolve, reject) => {
      const refuse = (why: string): void => reject(new Error(`${robot} cannot attach to the world: ${why}`));
      socket.on('open', () => this.#send({ type: 'attach', robot, model }));
      socket.on('error', (error) => refuse(`${messageOf(error)}. If it is on another computer, start it with --host.`));
      socket.on('close', () => {
        refuse('it has ended.');
        queue.input(() => intervene({ type: 'abort', status: 'failure', reason: 'the world process has ended' }));
      });
      socket.on('message', (bytes: Buffer) => {
        const message = readJson(fromWorldSchema, bytes, LARGEST_ON_WIRE);
        if (typeof message === 'string') socket.terminate();
        else if (message.type === 'refusal') refuse(message.reason);
        else if (message.type === 'welcome') resolve(this.#fit(message));
        else queue.input(() => this.#take(message));
      });
    });
    log.events$.subscribe(
      (event) => event.type === 'end' && this.#send({ type: 'end', status: event.status, reason: event.reason }),
    );
  }

  /** The world goes on, so the motors must not. */
  pause(isPaused: boolean): void {
    this.#isPaused = isPaused;
    for (const [device, command] of this.#standing)
      this.#send(isPaused ? { type: 'stop', device, cause: 'release' } : { type: 'command', device, command });
  }

  async close(): Promise<void> {
    if (this.#socket.readyState === WebSocket.CLOSED) return;
    this.#socket.close();
    await once(this.#socket, 'close').catch(() => undefined);
  }

  #fit({ devices }: Extract<FromWorld, { type: 'welcome' }>): Record<string, Device> {
    return mapValues(devices, ({ kind, spec, isSensor, isActuator }, device): Device => {
      const feed = { kind, samples$: new Subject<unknown>(), faults$: new Subject<string>() };
      this.#feeds.set(device, feed);
      const actuator: Device['actuator'] = {
        command: (command) => {
          this.#standing.set(device, command);
          if (!this.#isPaused) this.#send({ type: 'command', device, command });
        },
        stop: (cause) => {
          this.#standing.delete(device);
          this.#send({ type: 'stop', device, cause });
        },
      };
      const samples$ = isSensor ? feed.samples$ : undefined;
      return { kind, spec, samples$, faults$: feed.faults$, actuator: isActuator ? actuator : undefined };
    });
  }

  #take(message: Exclude<FromWorld, { type: 'welcome' | 'refusal' }>): void {
    const { queue, plan, intervene } = this.#context;
    if (message.type === 'foul') return void intervene(message);
    const feed = this.#feeds.get(message.device);
    if (message.type === 'fault') return void feed?.faults$.next(message.reason);
    this.#offset = Math.min(this.#offset, queue.now() - message.t);
    if (!feed || !plan.kinds.get(feed.kind)?.frames) return void feed?.samples$.next(message.value);
    const { rgb, time, ...rest } = message.value as { rgb?: string; time: number };
    const frame = { ...rest, time: time + this.#offset };
    feed.samples$.next(this.#frameOf(rgb ? { ...frame, rgb: Buffer.from(rgb, 'base64') } : { recipe: frame }));
  }

  #send(message: ToWorld): void {
    if (this.#socket.readyState === WebSocket.OPEN) this.#socket.send(JSON.stringify(message));
  }
}

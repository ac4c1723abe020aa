import { once } from 'node:events';
import { NEVER, Subject } from 'rxjs';
import { WebSocket } from 'ws';
import type { Device } from '../../core/contracts/device.ts';
import { messageOf } from '../../core/files/problem.ts';
import type { RobotPlan } from '../../language/plan.ts';
import { readJson } from '../../links/network/packets.ts';
import type { Recipe } from '../../sim/camera/frame.ts';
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
      socket.on('open', () => this.#say({ type: 'attach', robot, model }));
      socket.on('error', (error) => refuse(`${messageOf(error)}. If it is on another computer, start it with --host.`));
      socket.on('close', () => {
        refuse('it has ended.');
        queue.input(() => intervene({ type: 'abort', status: 'failure', reason: 'the world process has ended' }));
      });
      socket.on('message', (bytes: Buffer) => {
        const news = readJson(fromWorldSchema, bytes, LARGEST_ON_WIRE);
        if (typeof news === 'string') socket.terminate();
        else if (news.type === 'refusal') refuse(news.reason);
        else if (news.type === 'welcome') resolve(this.#fit(news));
        else queue.input(() => this.#take(news));
      });
    });
    log.events$.subscribe(
      (event) => event.type === 'end' && this.#say({ type: 'end', status: event.status, reason: event.reason }),
    );
  }

  /** The world goes on, so the motors must not. */
  pause(isPaused: boolean): void {
    this.#isPaused = isPaused;
    for (const [device, command] of this.#standing)
      this.#say(isPaused ? { type: 'stop', device, cause: 'release' } : { type: 'command', device, command });
  }

  async close(): Promise<void> {
    if (this.#socket.readyState === WebSocket.CLOSED) return;
    this.#socket.close();
    await once(this.#socket, 'close').catch(() => undefined);
  }

  #fit({ devices }: Extract<FromWorld, { type: 'welcome' }>): Record<string, Device> {
    const fitted = Object.entries(devices).map(([device, { kind, spec, isSensor, isActuator }]): [string, Device] => {
      const feed = { kind, samples$: new Subject<unknown>(), faults$: new Subject<string>() };
      this.#feeds.set(device, feed);
      const actuator: Device['actuator'] = {
        command: (command) => {
          this.#standing.set(device, command);
          if (!this.#isPaused) this.#say({ type: 'command', device, command });
        },
        stop: (cause) => {
          this.#standing.delete(device);
          this.#say({ type: 'stop', device, cause });
        },
      };
      const samples$ = isSensor ? feed.samples$ : undefined;
      return [device, { kind, spec, samples$, faults$: feed.faults$, actuator: isActuator ? actuator : undefined }];
    });
    return Object.fromEntries(fitted);
  }

  #take(news: Exclude<FromWorld, { type: 'welcome' | 'refusal' }>): void {
    const { queue, intervene } = this.#context;
    if (news.type === 'foul') return void intervene(news);
    const feed = this.#feeds.get(news.device);
    if (news.type === 'fault') return void feed?.faults$.next(news.reason);
    this.#offset = Math.min(this.#offset, queue.now() - news.t);
    if (feed?.kind !== 'camera') return void feed?.samples$.next(news.value);
    const recipe = news.value as Recipe;
    feed.samples$.next(this.#frameOf({ recipe: { ...recipe, time: recipe.time + this.#offset } }));
  }

  #say(said: ToWorld): void {
    if (this.#socket.readyState === WebSocket.OPEN) this.#socket.send(JSON.stringify(said));
  }
}

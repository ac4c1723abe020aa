import { MESSAGES } from '../../protocols/gazebo.ts';
import type { Bridge, Command, Inbox } from './bridge.ts';
import { Arrivals, type Input } from './endpoint.ts';

const NANOSECONDS = 1e9;

/** When a sensor that Gazebo renders has last been read, and how long before that, in seconds. */
interface Cadence {
  last: number;
  interval: number;
}

/** Moves a paused world on, a step at a time, and gathers all that its sensors have to say of each. */
export class Stepper {
  readonly #bridge: Bridge;
  readonly #world: string;
  readonly #silence: number;
  readonly #cadences = new Map<string, Cadence>();
  readonly #published = new Map<string, string>();
  /** Nanoseconds: Gazebo's time, and the length of one iteration of its physics. */
  #time = 0;
  #iteration = 0;
  #iterations = 1;

  constructor(bridge: Bridge, world: string, silence: number) {
    this.#bridge = bridge;
    this.#world = world;
    this.#silence = silence;
  }

  /** A whole number of Gazebo's iterations, in seconds. */
  get period(): number {
    return (this.#iterations * this.#iteration) / NANOSECONDS;
  }

  /** Pauses the world, and runs one iteration to learn how long that is. */
  async attach(step: number): Promise<void> {
    const paused = await this.#bridge.ask('attach', this.#world, this.#silence);
    ({ time: this.#time } = await this.#bridge.ask('step', [], 1, paused + 1));
    this.#iteration = this.#time - paused;
    this.#iterations = Math.max(1, Math.round((step * NANOSECONDS) / this.#iteration));
  }

  async subscribe({ topic, type, comes }: Input): Promise<void> {
    if (comes === 'rendered') this.#cadences.set(topic, { last: -Infinity, interval: Infinity });
    await this.#bridge.ask('subscribe', topic, `gz.msgs.${type}`, comes === 'rendered' || type === 'Contacts');
  }

  /** Whether a topic is rendered, and it is not known yet how often. */
  isLearning(topic: string): boolean {
    return this.#cadences.get(topic)?.interval === Infinity;
  }

  async step(commands: readonly Command[]): Promise<Arrivals> {
    const until = this.#time + this.#iterations * this.#iteration;
    const news = commands.filter((command) => this.#isNew(command));
    const { time, messages } = await this.#bridge.ask('step', news, this.#iterations, until);
    if (time !== until)
      throw new Error("Something else has moved Gazebo's clock. Do not play, step or reset the world during a run.");
    this.#time = time;

    const inbox: Record<string, unknown[]> = {};
    this.#gather(messages, inbox);
    for (const [topic, cadence] of this.#cadences) {
      // A sensor's period is rounded to iterations, now up and now down.
      if (this.isLearning(topic) || cadence.last + cadence.interval > (time - this.#iteration) / NANOSECONDS) continue;
      // If it does not come, it is not waited for again, and goes stale.
      cadence.interval = Infinity;
      this.#gather(await this.#bridge.ask('receive', topic, this.#silence), inbox);
    }
    return new Arrivals(inbox, time / NANOSECONDS, this.#world);
  }

  /** Gazebo's controllers keep their last command. */
  #isNew([topic, message]: Command): boolean {
    const [before, now] = [this.#published.get(topic), JSON.stringify(message)];
    this.#published.set(topic, now);
    return now !== before;
  }

  #gather(arrived: Inbox, inbox: Record<string, unknown[]>): void {
    for (const [topic, messages] of Object.entries(arrived)) {
      inbox[topic] = [...(inbox[topic] ?? []), ...messages];
      const cadence = this.#cadences.get(topic);
      if (!cadence) continue;
      for (const message of messages) {
        const { stamp } = MESSAGES.Image.shape.header.parse((message as { header?: unknown }).header);
        if (stamp > cadence.last) Object.assign(cadence, { last: stamp, interval: stamp - cadence.last });
      }
    }
  }
}

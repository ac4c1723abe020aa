import type { Actuator } from '../../core/contracts/device.ts';
import type { Clock } from '../../core/kernel/clock.ts';
import type { Random } from '../../core/kernel/random.ts';
import { MESSAGES, type Message, type MessageType } from '../../protocols/gazebo.ts';
import type { Command, Inbox } from './bridge.ts';

/** A topic that is read. `{world}` in its name stands for the world's. */
export interface Input {
  readonly topic: string;
  readonly type: MessageType;
  /** Gazebo renders these in another thread, so they may arrive after their step. Events come only while they last. */
  readonly comes: 'regularly' | 'rendered' | 'as events';
}

/** One device's end of the bridge. */
export interface Endpoint {
  readonly inputs?: readonly Input[];
  /** The topics that it publishes on, with their types. */
  readonly outputs?: readonly { readonly topic: string; readonly type: 'Twist' | 'Double' }[];
  readonly actuator?: Actuator<never>;
  /** What to publish for a step of this length. */
  commands?(seconds: number): Command[];
  /** What halts it where it is. */
  stops?(): Command[];
  /** Takes what a step has brought. What it throws is a fault of the device. */
  read?(arrivals: Arrivals): void;
  /** Of a lift, for the referee. */
  readonly height?: () => number;
}

export interface EndpointContext {
  readonly model: string;
  readonly clock: Clock;
  readonly random: Random;
  publish(sample: unknown): void;
}

/** The messages of one step. */
export class Arrivals {
  /** Gazebo's time at the end of the step, in seconds. */
  readonly time: number;
  readonly #inbox: Inbox;
  readonly #world: string;

  constructor(inbox: Inbox, time: number, world: string) {
    this.#inbox = inbox;
    this.time = time;
    this.#world = world;
  }

  /** The oldest comes first. */
  on<Type extends MessageType>({ topic, type }: { readonly topic: string; readonly type: Type }): Message<Type>[] {
    const messages = this.#inbox[inWorld(topic, this.#world)] ?? [];
    return messages.map((message) => MESSAGES[type].parse(message) as Message<Type>);
  }
}

export const inWorld = (topic: string, world: string): string => topic.replace('{world}', world);

import { isRecord } from '../../core/values/plain-data.ts';
import { twistMessage } from '../../protocols/ros-messages.ts';
import type { Bridge, Endpoint } from './endpoint.ts';
import { fullTypeOf, isTwist, outputSpecOf, type Topic } from './settings.ts';
import { checkType, isSameType } from './topic-types.ts';

/** A topic that is written, and what of that is known to have arrived. A stop is sent again until it has. */
export class Publication {
  readonly #topic: string;
  readonly #bridge: Bridge;
  #isAdvertised = false;
  #isRefused = false;
  /** The newest message, until a round trip has followed it. A stop is made anew, since the topic's type may change. */
  #pending: { readonly stop?: () => object; isFollowed?: boolean } | undefined;

  constructor(topic: string, bridge: Bridge) {
    this.#topic = topic;
    this.#bridge = bridge;
  }

  get unconfirmed(): string | undefined {
    if (!this.#pending || this.#isRefused) return undefined;
    return `The last message on ${this.#topic} may not have arrived.`;
  }

  /** Throws if the type that was `found` in ROS is another. Nothing has been published then, and nothing can be. */
  advertise(type: string, found?: string): void {
    this.#isRefused = found !== undefined && !isSameType(type, found);
    checkType(this.#topic, type, found);
    this.#isAdvertised = this.#bridge.send({ op: 'advertise', id: this.#bridge.id, topic: this.#topic, type });
    if (this.#pending?.stop) this.stop(this.#pending.stop);
  }

  /** The drop itself fails the device, which tells the mission that a message may be lost. At the end nothing can. */
  dropped(): void {
    this.#isAdvertised = false;
    if (!this.#pending?.stop && !this.#pending?.isFollowed) this.#pending = undefined;
  }

  /** Returns false if the connection is down. */
  publish(msg: object): boolean {
    const isSent = this.#send(msg);
    if (isSent) this.#pending = {};
    return isSent;
  }

  stop(message: () => object): void {
    this.#pending = { stop: message };
    if (this.#send(message())) this.confirm();
  }

  confirm(): void {
    const pending = this.#pending;
    if (!pending || pending.isFollowed || !this.#isAdvertised) return;
    pending.isFollowed = true;
    void this.#bridge.roundTrip().then((hasArrived) => {
      if (hasArrived && this.#pending === pending) this.#pending = undefined;
    });
  }

  #send(msg: object): boolean {
    return this.#isAdvertised && this.#bridge.send({ op: 'publish', id: this.#bridge.id, topic: this.#topic, msg });
  }
}

interface PublisherOptions {
  messageOf(command: unknown): object;
  /** What an emergency stop, a new connection and the end of the run publish. */
  readonly safe: object | undefined;
  readonly stopsOnRelease?: boolean;
  readonly startsSafe?: boolean;
}

function safeMessageOf(topic: Topic): object | undefined {
  if (topic.onStop || !isTwist(topic)) return topic.onStop;
  return fullTypeOf(topic).endsWith('Stamped') ? { twist: twistMessage({}) } : twistMessage({});
}

export const plainPublisher = (topic: Topic, bridge: Bridge): Endpoint =>
  publisher(topic, bridge, {
    messageOf(message) {
      if (!isRecord(message)) throw new TypeError(`${topic.topic} takes a message's fields, as in { data: true }`);
      return message;
    },
    safe: safeMessageOf(topic),
    stopsOnRelease: topic.onStop !== undefined,
  });

export function output(topic: Topic, bridge: Bridge): Endpoint {
  const spec = outputSpecOf(topic);
  const takesIntegers = /Int\d+$/.test(topic.type);
  return publisher(topic, bridge, {
    messageOf(data) {
      if (takesIntegers && !Number.isInteger(data)) throw new TypeError(`${topic.topic} takes a whole number`);
      return { data };
    },
    safe: spec.holdsLoad ? undefined : { data: spec.safe },
    startsSafe: true,
  });
}

function publisher(
  topic: Topic,
  bridge: Bridge,
  { messageOf, safe, stopsOnRelease, startsSafe }: PublisherOptions,
): Endpoint {
  const publication = new Publication(topic.topic, bridge);
  let isOn = false;
  const stop = (): void => {
    isOn = false;
    if (safe) publication.stop(() => safe);
  };
  if (startsSafe) stop();
  return {
    topic: topic.topic,
    unconfirmed: () => publication.unconfirmed,
    typed: (found) => publication.advertise(fullTypeOf(topic), found),
    dropped() {
      publication.dropped();
      if (isOn) stop();
    },
    finish() {
      if (isOn) stop();
      publication.confirm();
    },
    actuator: {
      command(command: unknown) {
        if (!publication.publish(messageOf(command)))
          throw new Error(`${topic.topic} cannot be published, since the connection is down`);
        isOn = true;
      },
      stop(cause) {
        if (cause === 'emergency' || stopsOnRelease) stop();
      },
    },
  };
}

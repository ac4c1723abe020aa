import { isRecord } from '../../core/values/plain-data.ts';
import { twistMessage } from '../../protocols/ros-messages.ts';
import type { Bridge, Endpoint } from './endpoint.ts';
import { Publication } from './publication.ts';
import { fullTypeOf, isTwist, outputSpecOf, type Topic } from './settings.ts';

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

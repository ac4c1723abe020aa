import { leverOf, scaled, wheelSpeed } from '../../algorithms/control/motion-profile.ts';
import type { Twist } from '../../core/device-kinds.ts';
import { isRecord } from '../../core/plain-data.ts';
import type { BaseSpec } from '../../core/robot-model.ts';
import { baseSpec } from '../../core/specs/base.ts';
import { twistMessage } from '../../protocols/ros-messages.ts';
import type { Bridge, Endpoint } from './endpoint.ts';
import { fullTypeOf, mappingOf, type Settings, type Topic } from './settings.ts';

/** Seconds. A ROS base usually stops by itself after half a second with no command. */
const USUAL_REPEAT = 0.1;

export const baseSpecOf = ({ wheels, wheelTrack: track, topSpeed, topTurnRate, lag }: Settings): BaseSpec =>
  baseSpec.parse({ kind: 'base', wheels, track, topSpeed, lag, ...(topTurnRate && { topTurnRate }) });

/** A topic that is written. A stop may be lost with its connection, so each new connection begins with one. */
export function publisher(topic: Topic, { id, send }: Bridge, onStop: object | undefined = topic.onStop): Endpoint {
  let isStopOwed = false;
  let hasActed = false;
  const publish = (msg: object): boolean => send({ op: 'publish', id, topic: topic.topic, msg });
  const stop = (): void => {
    isStopOwed = onStop !== undefined && !publish(onStop) && hasActed;
  };
  return {
    get isBusy() {
      return isStopOwed;
    },
    connected() {
      send({ op: 'advertise', id, topic: topic.topic, type: fullTypeOf(topic) });
      if (hasActed) stop();
    },
    actuator: {
      command(message: unknown) {
        if (!isRecord(message)) throw new TypeError(`${topic.topic} takes a message's fields, as in { data: true }`);
        hasActed = publish(message) || hasActed;
      },
      stop,
    },
  };
}

/** It repeats the standing command, and is silent at rest, so that others such as Nav2 can have the topic. */
export function base(topic: Topic, bridge: Bridge, spec: BaseSpec): Endpoint {
  const { frame = 'base_link', period = USUAL_REPEAT } = topic;
  // The server stamps a header that has no stamp, by the robot's own clock.
  const messageOf = (twist: Twist): object =>
    mappingOf(topic) === 'Twist' ? twistMessage(twist) : { header: { frame_id: frame }, twist: twistMessage(twist) };
  const inner = publisher(topic, bridge, messageOf({}));
  let repeater: NodeJS.Timeout | undefined;
  return {
    get isBusy() {
      return inner.isBusy ?? false;
    },
    connected: inner.connected,
    dropped: () => clearInterval(repeater),
    actuator: {
      command(twist: Twist) {
        const message = messageOf(within(spec, twist));
        const publish = (): void => inner.actuator?.command(message as never);
        clearInterval(repeater);
        repeater = setInterval(publish, period * 1000);
        publish();
      },
      stop(cause) {
        clearInterval(repeater);
        inner.actuator?.stop(cause);
      },
    },
  };
}

function within(spec: BaseSpec, twist: Twist): Twist {
  const { forward = 0, sideways = 0, turn = 0 } = twist;
  const { wheels, topSpeed, topTurnRate = Infinity } = spec;
  if (![forward, sideways, turn].every(Number.isFinite)) throw new TypeError('a base takes speeds as numbers');
  if (sideways !== 0 && wheels === 'differential')
    throw new RangeError('this base has differential wheels, and cannot drive sideways');
  return scaled(twist, 1 / Math.max(1, wheelSpeed(twist, leverOf(spec)) / topSpeed, Math.abs(turn) / topTurnRate));
}

import { setTimeout as sleep } from 'node:timers/promises';
import { leverOf, scaled, wheelSpeed } from '../../algorithms/control/motion-profile.ts';
import type { Actuator, StopCause } from '../../core/contracts/device.ts';
import type { Twist } from '../../core/values/pose.ts';
import { base } from '../../devices/base/index.ts';
import type { BaseSpec } from '../../devices/specs.ts';
import { twistMessage } from '../../protocols/ros-messages.ts';
import type { Operation } from '../../protocols/rosbridge.ts';
import type { Bridge, Endpoint } from './endpoint.ts';
import { Publication } from './publishers.ts';
import { fullTypeOf, type Settings, type Topic } from './settings.ts';
import { isEchoed, isSameType } from './topic-types.ts';

/** Seconds. Many ROS bases stop by themselves after half a second with no command. */
const USUAL_REPEAT = 0.1;
const LONGEST_ECHO_MS = 300;
const [TWIST, STAMPED] = ['geometry_msgs/msg/Twist', 'geometry_msgs/msg/TwistStamped'];

export const baseSpecOf = ({ wheels, wheelTrack: track, topSpeed, topTurnRate, lag }: Settings): BaseSpec =>
  base.spec.parse({ kind: 'base', wheels, track, topSpeed, lag, ...(topTurnRate && { topTurnRate }) });

/**
 * A velocity topic. It repeats the standing command, and is silent at rest, so that others such as Nav2 can have the
 * topic. It publishes whichever of Twist and TwistStamped the robot takes.
 */
export class Base implements Endpoint {
  readonly topic: string;
  readonly actuator: Actuator<Twist> = { command: (twist) => this.#drive(twist), stop: (cause) => this.#stop(cause) };
  readonly #given: Topic;
  readonly #bridge: Bridge;
  readonly #spec: BaseSpec;
  readonly #publication: Publication;
  #type: string;
  /** `assumed`: rosapi has not told the type, and no message has shown it. */
  #typeIs: 'known' | 'assumed' | 'being tried' = 'known';
  #repeater: NodeJS.Timeout | undefined;
  #wasEmergency = false;

  constructor(topic: Topic, bridge: Bridge, spec: BaseSpec) {
    this.topic = topic.topic;
    this.#given = topic;
    this.#bridge = bridge;
    this.#spec = spec;
    this.#publication = new Publication(topic.topic, bridge);
    this.#type = fullTypeOf(topic);
  }

  unconfirmed(): string | undefined {
    const isOpen = this.#publication.unconfirmed || this.#typeIs === 'being tried';
    return isOpen ? `The zero on ${this.topic} may not have arrived, so the base may still be moving.` : undefined;
  }

  typed(found: string | undefined): void {
    this.#type = [TWIST, STAMPED].find((type) => found && isSameType(type, found)) ?? this.#type;
    this.#typeIs = found ? 'known' : 'assumed';
    if (!found) this.#bridge.send({ op: 'subscribe', id: this.#bridge.id, topic: this.topic, type: this.#type });
    this.#publication.advertise(this.#type, found);
    if (this.#publication.unconfirmed) void this.#tryType();
  }

  /** The server subscribes only with the right type, so any message shows that. */
  receive({ op, topic }: Operation): void {
    if (op !== 'publish' || topic !== this.topic || this.#typeIs === 'known') return;
    this.#typeIs = 'known';
    this.#bridge.send({ op: 'unsubscribe', id: this.#bridge.id, topic });
  }

  dropped(): void {
    this.#publication.dropped();
    this.#typeIs = 'known';
    if (this.#repeater) this.#stop('release');
  }

  /** A goal goes on driving until it has ended, so an emergency stop's zero is sent once more. */
  finish(): void {
    if (this.#repeater || this.#wasEmergency) this.#stop('release');
  }

  #drive(twist: Twist): void {
    const limited = within(this.#spec, twist);
    const publish = (): void => {
      if (this.#bridge.mayMove() && this.#publication.publish(this.#messageOf(limited))) void this.#tryType();
    };
    clearInterval(this.#repeater);
    this.#repeater = setInterval(publish, (this.#given.period ?? USUAL_REPEAT) * 1000);
    publish();
  }

  #stop(cause: StopCause): void {
    clearInterval(this.#repeater);
    this.#repeater = undefined;
    this.#wasEmergency ||= cause === 'emergency';
    this.#publication.stop(() => this.#messageOf({}));
    void this.#tryType();
  }

  /** Follows the first message of an assumed type. If that has not come back, a zero of the other type may. */
  async #tryType(): Promise<void> {
    if (this.#typeIs !== 'assumed') return;
    this.#typeIs = 'being tried';
    const isOpen = (): boolean => this.#typeIs === 'being tried';
    const other = this.#type === TWIST ? STAMPED : TWIST;
    if (!(await this.#bridge.roundTrip())) return;
    if (isOpen()) await sleep(LONGEST_ECHO_MS);
    if (isOpen() && (await isEchoed(this.#bridge, this.topic, other, this.#messageOf({}, other))) && isOpen()) {
      this.#type = other;
      this.#publication.advertise(other);
    }
    if (isOpen()) this.#typeIs = 'known';
  }

  /** The server stamps a header that has no stamp, by the robot's own clock. */
  #messageOf(twist: Twist, type = this.#type): object {
    const { frame = 'base_link' } = this.#given;
    return type === TWIST ? twistMessage(twist) : { header: { frame_id: frame }, twist: twistMessage(twist) };
  }
}

function within(spec: BaseSpec, twist: Twist): Twist {
  const { forward = 0, sideways = 0, turn = 0 } = twist;
  const { wheels, topSpeed, topTurnRate = Infinity } = spec;
  if (![forward, sideways, turn].every(Number.isFinite)) throw new TypeError('a base takes speeds as numbers');
  if (sideways !== 0 && wheels === 'differential')
    throw new RangeError('this base has differential wheels, and cannot drive sideways');
  return scaled(twist, 1 / Math.max(1, wheelSpeed(twist, leverOf(spec)) / topSpeed, Math.abs(turn) / topTurnRate));
}

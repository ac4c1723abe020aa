import type { Actuator } from '../../core/contracts/device.ts';
import { withoutSecrets } from '../../core/files/secrets.ts';
import type { Operation } from '../../protocols/rosbridge.ts';
import type { Line, Listener } from './line.ts';

/** What one device is given of the connection. */
export interface Bridge {
  /** The id to put on what it sends, so that a `status` in answer finds it. */
  readonly id: string;
  /** Returns false if the connection is down. */
  send(operation: object): boolean;
  /** Gives true once the server has acted on all that `send` was given, and false if the connection drops first. */
  roundTrip(): Promise<boolean>;
  /** A connection of its own, for whatever the server may block on. */
  sideLine(listener?: Listener): Line;
  /** Ask before moving the robot. If it may not yet move, `resume` is called when that may have changed. */
  mayMove(): boolean;
  publish(sample: unknown): void;
  /** Says that its `interlock`, or its answer to `clearWay`, has changed. */
  review(): void;
}

/** One topic, action or service. */
export interface Endpoint {
  readonly actuator?: Actuator<never>;
  /** The topic whose type in ROS it wants to be told. */
  readonly topic?: string;
  /** Why no actuator may be used, as long as none may. */
  readonly interlock?: string | undefined;
  /** What is not yet known to have arrived, or to have stopped. */
  unconfirmed?(): string | undefined;
  connected?(): void;
  /** Follows `connected`, with the type if rosapi has told it. A throw fails the device. */
  typed?(type: string | undefined): void;
  dropped?(reason: string): void;
  /** Is offered every operation. A throw fails the device. */
  receive?(operation: Operation): void;
  /** Starts to end the goals that it found running, and says whether they have ended. */
  clearWay?(): boolean;
  resume?(): void;
  /** The run is over. It may be called twice. */
  finish?(): void;
}

/** One device of a session. */
export interface Member {
  make(bridge: Bridge): Endpoint;
  /** The topic of a standard sensor. It works only once it has given a message. */
  readonly awaits?: string | undefined;
  /** Its messages are so rare that the run may start without one. */
  readonly isSlow?: boolean;
}

const LONGEST_QUOTED = 300;

/** What the server has said, for a reason. */
export const quoted = (values: unknown): string =>
  withoutSecrets(typeof values === 'string' ? values : JSON.stringify(values ?? {})).slice(0, LONGEST_QUOTED);

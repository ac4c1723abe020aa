import type { Actuator } from '../../core/device.ts';
import type { Operation } from '../../protocols/rosbridge.ts';

/** What one device is given of the connection. */
export interface Bridge {
  /** The id to put on what it sends, so that a `status` in answer finds it. */
  readonly id: string;
  /** Returns false if the connection is down. */
  send(operation: object): boolean;
  publish(sample: unknown): void;
  /** Says that its `obstacle` has changed. */
  review(): void;
}

/** One topic, action or service. */
export interface Endpoint {
  readonly actuator?: Actuator<never>;
  /** Why no actuator may be used, as long as none may. */
  readonly obstacle?: string | undefined;
  /** Whether the robot has yet to hear of a stop. */
  readonly isBusy?: boolean;
  connected(): void;
  dropped?(): void;
  /** Is offered every operation. A throw fails the device. */
  receive?(operation: Operation): void;
}

const LONGEST_QUOTED = 300;

/** What the server has said, for a reason. */
export const quoted = (values: unknown): string =>
  (typeof values === 'string' ? values : JSON.stringify(values ?? {})).slice(0, LONGEST_QUOTED);

/** Only some versions of the server send these. */
export const isError = ({ op, level }: Operation): boolean => op === 'status' && level === 'error';

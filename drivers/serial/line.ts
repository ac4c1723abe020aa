import type { Actuator } from '../../core/contracts/device.ts';

/** A serial line, as a driver sees it. It outlives its connections. While there is none, writes are dropped. */
export interface Line {
  /** The bytes come from a file: writes go nowhere, and timers never fire. */
  readonly isCapture: boolean;
  /** Writes at once if the wire is free. If not it waits its turn, and a later write on the same `topic` replaces it. */
  write(bytes: Uint8Array | string, topic?: string): void;
  /** For stopping: drops what waits on that topic (on any, if none is given), and writes before it returns. */
  writeNow(bytes: Uint8Array | string, topic?: string): void;
  /** Calls `action` once, unless this connection ends first. Returns a function that cancels it. */
  after(seconds: number, action: () => void): () => void;
  /** Calls `action` once per period until this connection ends. Returns a function that cancels it. */
  every(seconds: number, action: () => void): () => void;
  /** Says that the device has sent something sound. Publishing a sample says so too; bytes alone do not. */
  alive(): void;
  /** Gives up on this connection: fails the devices for that reason, and opens the port afresh. */
  reopen(reason: string): void;
  /** Takes what arrives in the next `seconds` in one go, which spares the CPU. With 0 it reads on at once. */
  doze(seconds: number): void;
  setDtr(asserted: boolean): void;
  /** @internal Changes the rate until this connection ends. It takes a moment, and drops what is on its way. */
  setBaud(baud: number): void;
  /** @internal Keeps the wire idle for so long after what has been written. */
  pause(seconds: number): void;
}

/** A driver's side of the conversation. A throw from any of these ends the connection, with the message as the reason. */
export interface Conversation {
  /** The port has opened, for the first time or again. Reset the decoder, greet the device and start timers here. */
  connected?(): void;
  /** Bytes, cut anywhere. */
  receive(bytes: Uint8Array): void;
  /** The connection is about to end, and the actuators have been stopped. What is written here is sent first. */
  closing?(): void;
  /** One for each device that is declared an actuator. Each `stop` should use `writeNow`. */
  readonly actuators?: Readonly<Record<string, Actuator<never>>>;
}

const nothing = (): void => undefined;

/** The line of a capture. */
export const deadLine: Line = {
  isCapture: true,
  write: nothing,
  writeNow: nothing,
  after: () => nothing,
  every: () => nothing,
  alive: nothing,
  reopen: nothing,
  doze: nothing,
  setDtr: nothing,
  setBaud: nothing,
  pause: nothing,
};

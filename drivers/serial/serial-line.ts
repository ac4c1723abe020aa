import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf } from '../../core/files/problem.ts';
import { BackOff } from '../back-off.ts';
import { Watchdog } from '../watchdog.ts';
import type { Conversation, Line } from './line.ts';
import { Outbox } from './outbox.ts';
import { Port } from './port.ts';

const CLOSE_TIMEOUT_MS = 500;

interface LineOptions {
  readonly port: string;
  readonly baud: number;
  /** Seconds without a sound message after which the device has failed. */
  readonly silence: number;
  /** The same for its first message, which may have to wait for a reboot or a motor. */
  readonly startUp: number;
  /** Leaves DTR up when the port closes, so that the next opening does not reset an Arduino. */
  readonly keepsDtr?: boolean;
  /** See `Outlet`. */
  wasFrozen?(): boolean;
  /** A connection has brought its first sound message. */
  up(): void;
  down(reason: string): void;
}

interface Session {
  readonly port: Port;
  readonly outbox: Outbox;
  readonly timers: Set<NodeJS.Timeout>;
  /** How many bytes have come since the last sound message. */
  noise: number;
  /** If the driver has changed it. */
  baud?: number;
  isUp: boolean;
  isEnding: boolean;
}

/** Keeps a serial port open: it notices silence and unplugging, and reconnects with back-off. */
export class SerialLine implements Line {
  readonly isCapture = false;
  readonly #options: LineOptions;
  readonly #backOff = new BackOff();
  readonly #watchdog = new Watchdog((seconds) => this.reopen(this.#explainSilence(seconds)));
  #conversation: Conversation = { receive: () => undefined };
  #session: Session | undefined;
  /** The opening or closing that is under way. */
  #change: Promise<void> = Promise.resolve();
  #isClosed = false;

  constructor(options: LineOptions) {
    this.#options = options;
  }

  open(conversation: Conversation): void {
    this.#conversation = conversation;
    this.#connect();
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    this.#backOff.cancel();
    this.#hangUp();
    await this.#change;
  }

  write(bytes: Uint8Array | string, topic?: string): void {
    if (this.#options.wasFrozen?.()) return;
    if (this.#session?.outbox.send(asBytes(bytes), topic) === false) this.#overflow();
    // A process can be suspended within the write itself. The stop then follows those bytes at once.
    this.#options.wasFrozen?.();
  }

  writeNow(bytes: Uint8Array | string, topic?: string): void {
    // These bytes may stop one actuator, and repeat another's command.
    if (this.#options.wasFrozen?.()) return;
    if (this.#session?.outbox.sendFirst(asBytes(bytes), topic) === false) this.#overflow();
  }

  after(seconds: number, action: () => void): () => void {
    const cancel = this.every(seconds, () => {
      cancel();
      action();
    });
    return cancel;
  }

  every(seconds: number, action: () => void): () => void {
    const timers = this.#session?.timers;
    if (!timers) return () => undefined;
    const timer = setInterval(() => this.#guard(action), seconds * 1000);
    timers.add(timer);
    return () => {
      clearInterval(timer);
      timers.delete(timer);
    };
  }

  alive(): void {
    const session = this.#session;
    if (!session || session.isEnding) return;
    this.#watchdog.feed(this.#options.silence);
    session.noise = 0;
    if (session.isUp) return;
    session.isUp = true;
    this.#options.up();
  }

  reopen(reason: string): void {
    if (!this.#hangUp()) return;
    this.#options.down(reason);
    this.#change = this.#change.then(() => this.#retry());
  }

  doze(seconds: number): void {
    this.#session?.port.doze(seconds);
  }

  setDtr(asserted: boolean): void {
    const port = this.#session?.port;
    if (port) this.#change = this.#change.then(() => port.setDtr(asserted));
  }

  setBaud(baud: number): void {
    const session = this.#session;
    if (!session || baud === (session.baud ?? this.#options.baud)) return;
    session.baud = baud;
    this.#change = this.#change.then(() => session.port.setBaud(baud));
  }

  pause(seconds: number): void {
    this.#session?.outbox.pause(seconds);
  }

  /** Whether there is a connection that is not on its way out. */
  get isConnected(): boolean {
    return this.#session?.isEnding === false;
  }

  #connect(): void {
    this.#change = Port.open(this.#options.port, this.#options.baud, this.#options.keepsDtr).then(
      (port) => (this.#isClosed ? port.close() : this.#begin(port)),
      (error) => {
        if (!this.#isClosed) this.#options.down(messageOf(error));
        this.#retry();
      },
    );
  }

  #retry(): void {
    if (!this.#isClosed) this.#backOff.schedule(() => this.#connect());
  }

  #begin(port: Port): void {
    const { baud, silence, startUp } = this.#options;
    const outbox = new Outbox(
      (bytes) => port.write(bytes),
      baud,
      () => this.#options.wasFrozen?.(),
    );
    const session: Session = { port, outbox, timers: new Set(), noise: 0, isUp: false, isEnding: false };
    this.#session = session;
    this.#watchdog.feed(Math.max(startUp, silence));
    port.listen({
      receive: (bytes) => {
        if (this.#session !== session) return;
        session.noise += bytes.length;
        this.#guard(() => this.#conversation.receive(bytes));
      },
      lost: (reason) => {
        outbox.discard();
        if (this.#session === session) this.reopen(reason);
      },
    });
    this.#guard(() => this.#conversation.connected?.());
  }

  /** A device that has fallen silent may still be listening, so it is always told to stop. */
  #hangUp(): boolean {
    const session = this.#session;
    if (!session || session.isEnding) return false;
    session.isEnding = true;
    this.#watchdog.stop();
    for (const actuator of Object.values(this.#conversation.actuators ?? {}))
      this.#guard(() => actuator.stop('release'));
    this.#guard(() => this.#conversation.closing?.());
    this.#session = undefined;
    for (const timer of session.timers) clearInterval(timer);
    this.#change = this.#change.then(() => drainAndClose(session));
    return true;
  }

  #guard(action: () => void): void {
    try {
      this.#options.wasFrozen?.();
      action();
    } catch (error) {
      this.reopen(messageOf(error));
    }
  }

  #overflow(): void {
    const { port, baud } = this.#options;
    this.reopen(`${port} takes less than it is sent at ${baud} baud. Send less, or raise the baud rate.`);
  }

  #explainSilence(seconds: number): string {
    const { port, baud } = this.#options;
    return this.#session?.noise
      ? `${port} has sent nothing that makes sense at ${baud} baud for ${seconds} s. Check the baud rate and the driver.`
      : `${port} has been silent for ${seconds} s. Check the device's power and wiring.`;
  }
}

async function drainAndClose({ outbox, port }: Session): Promise<void> {
  const deadline = performance.now() + CLOSE_TIMEOUT_MS;
  while (!outbox.isEmpty && performance.now() < deadline) await sleep(5);
  outbox.discard();
  await port.close();
}

export const asBytes = (bytes: Uint8Array | string): Uint8Array =>
  typeof bytes === 'string' ? Buffer.from(bytes, 'latin1') : bytes;

import { existsSync, readSync, writeSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf } from '../../core/files/problem.ts';
import { explainOpenError } from './open-error.ts';

const READ_SIZE = 2048;
const MOST_READS_AT_ONCE = 64;
const LONGEST_DRAIN_MS = 500;

/** The part of serialport's Linux and macOS bindings that is used here. */
interface Binding {
  readonly fd: number;
  readonly poller: { once(event: 'readable', callback: (error: Error | null) => void): void };
  set(signals: { dtr: boolean }): Promise<void>;
  update(options: { baudRate: number }): Promise<void>;
  drain(): Promise<void>;
  flush(): Promise<void>;
  close(): Promise<void>;
}

interface PortListener {
  receive(bytes: Uint8Array): void;
  lost(reason: string): void;
}

/**
 * One opening of a serial port. serialport sets it up and says when it is readable, but the bytes move by direct,
 * non-blocking calls: its own stream spins when the device goes away, and cannot write from an `exit` handler.
 */
export class Port {
  readonly #path: string;
  readonly #binding: Binding;
  readonly #buffer = Buffer.allocUnsafe(READ_SIZE);
  #listener: PortListener | undefined;
  #isOpen = true;
  #isAwaiting = false;
  #dozing: NodeJS.Timeout | undefined;

  /** Rejects with the cause and a likely fix. */
  static async open(path: string, baudRate: number, keepsDtr = false): Promise<Port> {
    const { SerialPort } = await import('serialport');
    try {
      const binding = await SerialPort.binding.open({ path, baudRate, hupcl: !keepsDtr });
      return new Port(path, binding as unknown as Binding);
    } catch (cause) {
      throw new Error(explainOpenError(path, messageOf(cause)), { cause });
    }
  }

  private constructor(path: string, binding: Binding) {
    this.#path = path;
    this.#binding = binding;
  }

  listen(listener: PortListener): void {
    this.#listener = listener;
    this.#awaitBytes();
  }

  /** Leaves what arrives in the next `seconds` with the system, to be read in one go. With 0 it reads on at once. */
  doze(seconds: number): void {
    const wasDozing = this.#dozing !== undefined;
    clearTimeout(this.#dozing);
    this.#dozing = seconds > 0 ? setTimeout(() => this.doze(0), seconds * 1000) : undefined;
    if (wasDozing) this.#awaitBytes();
  }

  /** Returns how many of the bytes the system took. */
  write(bytes: Uint8Array): number {
    return (this.#isOpen && this.#attempt(() => writeSync(this.#binding.fd, bytes))) || 0;
  }

  /** Not every adapter has the line, and no pseudo-terminal does. */
  async setDtr(dtr: boolean): Promise<void> {
    await this.#binding.set({ dtr }).catch(() => undefined);
  }

  /** An adapter that lacks the rate stays at its old one, at which the device is then not heard. */
  async setBaud(baudRate: number): Promise<void> {
    await this.#binding.update({ baudRate }).catch(() => undefined);
  }

  /** Waits for what was written to leave, unless the device has stopped taking it. */
  async close(): Promise<void> {
    if (!this.#isOpen) return;
    this.#isOpen = false;
    this.#listener = undefined;
    const drained = this.#binding.drain().catch(() => undefined);
    const isStuck = await Promise.race([drained, sleep(LONGEST_DRAIN_MS, true, { ref: false })]);
    if (isStuck) await this.#binding.flush().catch(() => undefined);
    await this.#binding.close().catch(() => undefined);
  }

  #awaitBytes(): void {
    if (!this.#listener || this.#dozing || this.#isAwaiting) return;
    this.#isAwaiting = true;
    this.#binding.poller.once('readable', (error) => {
      this.#isAwaiting = false;
      if (error) this.#lose();
      else this.#read();
      this.#awaitBytes();
    });
  }

  /** A backlog is read in one go, so that only its newest sample reaches the run. */
  #read(): void {
    for (let reads = 0; reads < MOST_READS_AT_ONCE && this.#listener; reads++) {
      const count = this.#attempt(() => readSync(this.#binding.fd, this.#buffer));
      // An idle line has nothing "yet". Only one that has hung up is at its end.
      if (count === 0) this.#lose();
      if (!count) return;
      this.#listener.receive(Buffer.from(this.#buffer.subarray(0, count)));
      if (count < READ_SIZE) return;
    }
  }

  #attempt(call: () => number): number | undefined {
    try {
      return call();
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      // Later, so that a write never calls back into the driver that is making it.
      if (code !== 'EAGAIN' && code !== 'EINTR') queueMicrotask(() => this.#lose());
      return undefined;
    }
  }

  #lose(): void {
    const listener = this.#listener;
    this.#listener = undefined;
    listener?.lost(`${this.#path} ${existsSync(this.#path) ? 'has hung up' : 'was unplugged'}. Check its cable.`);
  }
}

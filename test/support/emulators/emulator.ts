import { Pty } from '../pty.ts';

const TICK_MS = 5;

/**
 * A device at the far end of a real pseudo-terminal, on real time. A subclass has `hear(bytes)`, `advance(seconds)`,
 * `reset()` and `wheels`.
 *
 * @example
 * const robot = await Create2Emulator.open();
 * openDriver(create2, { port: robot.path });
 * await robot.close();
 */
export class Emulator {
  /** While true it still hears and obeys, but sends nothing. */
  isSilent = false;
  /** All that the host has sent, decoded. `received` has the bytes. */
  heard = [];
  /** Seconds since it was opened. */
  time = 0;
  /** The most seconds that one step may make up for. With a limit, a test that is kept from the CPU slows the device down. */
  longestStep = Infinity;
  #steppedAt = performance.now();
  #timer;

  static async open(options = {}) {
    // biome-ignore lint/complexity/noThisInStatic: it is the subclass.
    return this.on(await Pty.open(), options);
  }

  /** At the end of any line that has a pseudo-terminal's `onData` and `write`. */
  static on(pty, options = {}) {
    const emulator = new this(options);
    emulator.pty = pty;
    emulator.#timer = setInterval(() => emulator.#catchUp(), TICK_MS);
    pty.onData((bytes) => {
      emulator.#catchUp();
      emulator.hear(bytes);
    });
    return emulator;
  }

  get path() {
    return this.pty.path;
  }

  get received() {
    return this.pty.received;
  }

  /** The true pose. */
  get pose() {
    return this.wheels.pose;
  }

  /** Sends bytes that are no part of the protocol. */
  noise(bytes) {
    this.pty.write(bytes);
  }

  send(bytes) {
    if (!this.isSilent) this.pty.write(bytes);
  }

  async close() {
    clearInterval(this.#timer);
    await this.pty.close();
  }

  #catchUp() {
    const now = performance.now();
    const seconds = Math.min((now - this.#steppedAt) / 1000, this.longestStep);
    this.#steppedAt = now;
    this.time += seconds;
    this.advance(seconds);
  }
}

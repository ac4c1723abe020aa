/** A start bit, eight of data and a stop bit. */
const BITS_PER_BYTE = 10;
/** The system is handed no more than this much sending ahead, because what it holds cannot be overtaken. */
const MOST_AHEAD_MS = 5;
const MOST_BYTES_WAITING = 4096;
const RETRY_MS = 5;

interface Write {
  bytes: Uint8Array;
  readonly topic?: string | undefined;
  /** Milliseconds for which the wire stays idle in its place. */
  readonly pause?: number;
}

/** Writes at the pace of the wire, so that commands wait here, where a newer one or a stop can take their place. */
export class Outbox {
  readonly #write: (bytes: Uint8Array) => number;
  readonly #beforeLate: () => void;
  readonly #msPerByte: number;
  #waiting: Write[] = [];
  /** What goes before all else, whatever the pace: the rest of a half-written message, then stops. */
  #urgent: Uint8Array = new Uint8Array();
  #busyUntil = 0;
  #timer: NodeJS.Timeout | undefined;

  /** `beforeLate` is called before a timer writes what has waited, and may still drop that by a stop. */
  constructor(write: (bytes: Uint8Array) => number, baud: number, beforeLate: () => void) {
    this.#beforeLate = beforeLate;
    this.#write = write;
    this.#msPerByte = (1000 * BITS_PER_BYTE) / baud;
  }

  get isEmpty(): boolean {
    return this.#waiting.length + this.#urgent.length === 0;
  }

  /** False when the device takes less than it is sent, and the message has been dropped. */
  send(bytes: Uint8Array, topic?: string): boolean {
    const stale = topic === undefined ? undefined : this.#waiting.find((write) => write.topic === topic);
    if (stale) stale.bytes = bytes;
    else if (this.#waiting.reduce((sum, write) => sum + write.bytes.length, 0) > MOST_BYTES_WAITING) return false;
    else this.#waiting.push({ bytes, topic });
    this.#pump();
    return true;
  }

  /** Drops what waits on that topic, or on any, and writes before it returns. */
  sendFirst(bytes: Uint8Array, topic?: string): boolean {
    this.#waiting = topic === undefined ? [] : this.#waiting.filter((write) => write.topic !== topic);
    if (this.#urgent.length > MOST_BYTES_WAITING) return false;
    this.#urgent = Buffer.concat([this.#urgent, bytes]);
    this.#pump();
    return true;
  }

  pause(seconds: number): void {
    // The empty entry keeps the port from being closed meanwhile.
    this.#waiting.push({ bytes: new Uint8Array(), pause: seconds * 1000 + MOST_AHEAD_MS }, { bytes: new Uint8Array() });
    this.#pump();
  }

  discard(): void {
    this.#waiting = [];
    this.#urgent = new Uint8Array();
    clearTimeout(this.#timer);
  }

  #pump(): void {
    clearTimeout(this.#timer);
    this.#writeUrgent();
    const ahead = (): number => this.#busyUntil - performance.now();
    while (this.#urgent.length === 0 && this.#waiting.length > 0 && ahead() <= MOST_AHEAD_MS) {
      const { bytes, pause = 0 } = this.#waiting.shift() as Write;
      this.#busyUntil = Math.max(this.#busyUntil, performance.now()) + pause;
      this.#urgent = bytes;
      this.#writeUrgent();
    }
    if (this.isEmpty) return;
    const again = (): void => {
      this.#beforeLate();
      this.#pump();
    };
    this.#timer = setTimeout(again, this.#urgent.length > 0 ? RETRY_MS : ahead() - MOST_AHEAD_MS + 1);
  }

  #writeUrgent(): void {
    if (this.#urgent.length === 0) return;
    const count = this.#write(this.#urgent);
    this.#urgent = this.#urgent.subarray(count);
    this.#busyUntil = Math.max(this.#busyUntil, performance.now()) + count * this.#msPerByte;
  }
}

import { Port } from '../../../dist/modules/drivers/serial/port.js';

/** Seconds for which a USB adapter holds what it is given: one frame of the bus. */
const ADAPTER_LATENCY = 0.001;
/** A start bit, eight of data and a stop bit. */
const BITS_PER_BYTE = 10;

const cables = new Map();
const openPort = Port.open;
Port.open = async (path, baud) => cables.get(path).plugIn(baud);

/**
 * A serial line on virtual time, whose bytes take as long as they would on a wire. A driver opens `path`, and an
 * emulator has `onData` and `write`. With a `pty`, the bytes cross that too, while virtual time waits for them.
 */
export class Cable {
  /** How many bytes have reached each end. */
  carried = { host: 0, device: 0 };
  #queue;
  #baud;
  #pty;
  #listeners = [];
  #busyUntil = { host: 0, device: 0 };
  #toHost;

  /** Without a `baud`, the device has USB of its own. */
  constructor(queue, { path, baud = Infinity, pty }) {
    [this.#queue, this.#baud, this.#pty] = [queue, baud, pty];
    cables.set(path, this);
  }

  onData(listener) {
    this.#listeners.push(listener);
  }

  write(bytes) {
    this.#carry('host', Buffer.from(bytes, 'latin1'), (arrived) => this.#toHost?.(arrived));
  }

  /** Gives what the driver takes for its `Port`. */
  async plugIn(baud) {
    let listener;
    const receive = (bytes) => listener?.receive(bytes);
    const send = (bytes) =>
      this.#carry('device', Buffer.from(bytes), (arrived) => this.#listeners.map((hear) => hear(arrived)));
    const ends = this.#pty ? await this.#acrossPty(baud, receive, send) : { toHost: receive, toDevice: send };
    this.#toHost = ends.toHost;
    return {
      listen: (given) => (listener = given),
      write(bytes) {
        ends.toDevice(bytes);
        return bytes.length;
      },
      setBaud: async () => {},
      setDtr: async () => {},
      close: async () => {
        this.#toHost = listener = undefined;
        await ends.close?.();
      },
    };
  }

  #carry(end, bytes, deliver) {
    const now = this.#queue.now();
    this.#busyUntil[end] = Math.max(now, this.#busyUntil[end]) + (bytes.length * BITS_PER_BYTE) / this.#baud;
    this.#queue.after(this.#busyUntil[end] - now + ADAPTER_LATENCY, () => {
      this.carried[end] += bytes.length;
      deliver(bytes);
    });
  }

  async #acrossPty(baud, receive, send) {
    const goOn = this.#queue.reserve();
    const port = await openPort(this.#pty.path, baud).finally(() => goOn(() => {}));
    const [up, down] = [crossing(this.#queue, receive), crossing(this.#queue, send)];
    port.listen({ receive: up.arrive, lost: (reason) => Promise.reject(new Error(reason)) });
    this.#pty.onData(down.arrive);
    return {
      toHost: (bytes) => {
        up.expect(bytes.length);
        this.#pty.write(bytes);
      },
      toDevice: (bytes) => down.expect(port.write(bytes)),
      close: () => port.close(),
    };
  }
}

/** Holds the queue until the bytes that were written at one end of a real line have come out of the other. */
function crossing(queue, deliver) {
  const expected = [];
  let arrived = Buffer.alloc(0);
  return {
    expect: (count) => expected.push({ count, fill: queue.reserve() }),
    arrive(bytes) {
      arrived = Buffer.concat([arrived, bytes]);
      while (expected[0]?.count <= arrived.length) {
        const { count, fill } = expected.shift();
        const message = arrived.subarray(0, count);
        arrived = arrived.subarray(count);
        fill(() => deliver(message));
      }
    },
  };
}

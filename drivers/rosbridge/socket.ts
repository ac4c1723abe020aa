import { WebSocket } from 'ws';
import { LARGEST_OPERATION, type Operation, operationDecoder } from '../../protocols/rosbridge.ts';
import { BackOff } from '../back-off.ts';
import { Watchdog } from '../watchdog.ts';

const PINGS_PER_SILENCE = 4;
/** Bytes. Commands that queue up behind this much would move the robot late, so the connection is given up. */
const LARGEST_BACKLOG = 4 << 20;
const LONGEST_GOODBYE_MS = 500;

interface Listener {
  connected(): void;
  dropped(reason: string): void;
  receive(operation: Operation): void;
}

/** A connection to a rosbridge server, which notices silence and keeps connecting again. */
export class Socket {
  readonly #url: string;
  readonly #silence: number;
  readonly #listener: Listener;
  readonly #backOff = new BackOff();
  #socket: WebSocket;
  #isClosing = false;

  constructor({ url, silence }: { url: string; silence: number }, listener: Listener) {
    this.#url = url;
    this.#silence = silence;
    this.#listener = listener;
    this.#socket = this.#connect();
  }

  get isOpen(): boolean {
    return this.#socket.readyState === WebSocket.OPEN;
  }

  /** With no compression, the bytes are with the system by the time that this returns. */
  send(operation: object): boolean {
    if (!this.isOpen) return false;
    if (this.#socket.bufferedAmount > LARGEST_BACKLOG) this.#socket.terminate();
    else this.#socket.send(JSON.stringify(operation));
    return true;
  }

  async close(): Promise<void> {
    this.#isClosing = true;
    this.#backOff.cancel();
    const socket = this.#socket;
    if (socket.readyState === WebSocket.CLOSED) return;
    const timer = setTimeout(() => socket.terminate(), LONGEST_GOODBYE_MS);
    await new Promise((resolve) => socket.once('close', resolve).close());
    clearTimeout(timer);
  }

  #connect(): WebSocket {
    const socket = new WebSocket(this.#url, { perMessageDeflate: false, maxPayload: LARGEST_OPERATION });
    const decode = operationDecoder();
    let cause: string | undefined;
    let pinger: NodeJS.Timeout | undefined;
    const watchdog = new Watchdog((seconds) => {
      cause ??= `it has been silent for ${seconds} s`;
      socket.terminate();
    });
    const alive = (): void => watchdog.feed(this.#silence);
    alive();
    socket.on('pong', alive);
    socket.on('open', () => {
      pinger = setInterval(() => socket.ping(), Math.min(this.#silence / PINGS_PER_SILENCE, 1) * 1000);
      this.#listener.connected();
    });
    socket.on('message', (data) => {
      alive();
      const operation = decode(String(data));
      if (operation) this.#listener.receive(operation);
    });
    socket.on('error', (error: NodeJS.ErrnoException) => (cause ??= error.message || error.code));
    socket.on('close', () => {
      watchdog.stop();
      clearInterval(pinger);
      // Without the user and the password, which an address may hold.
      const { origin } = new URL(this.#url);
      this.#listener.dropped(
        pinger
          ? `The connection to ${origin} has dropped: ${cause ?? 'the server has closed it'}.`
          : `${origin} cannot be reached: ${cause}. Check the url, and that rosbridge_server is running.`,
      );
      if (!this.#isClosing) this.#backOff.schedule(() => (this.#socket = this.#connect()));
    });
    return socket;
  }
}

import { randomUUID } from 'node:crypto';
import { createRequire } from 'node:module';
import type { WebSocket } from 'ws';
import { withoutSecrets } from '../../core/files/secrets.ts';
import { isError, LARGEST_OPERATION, type Operation, operationDecoder } from '../../protocols/rosbridge.ts';
import { BackOff } from '../back-off.ts';
import { Watchdog } from '../watchdog.ts';

const PINGS_PER_SILENCE = 4;
/** Bytes. Commands that queue up behind this much would move the robot late, so the connection is given up. */
const LARGEST_BACKLOG = 4 << 20;
const CLOSE_TIMEOUT_MS = 500;
/** No node offers it, so the server refuses it at once and cannot block on it. A `services_glob` lets /rosapi/* through. */
const NO_SERVICE = '/rosapi/marsupial_round_trip';

export interface Listener {
  connected?(): void;
  dropped?(reason: string): void;
  receive?(operation: Operation): void;
}

interface Response {
  /** `refused`: the server says that the call has failed. With any status but `ok`, `values` says why. */
  readonly status: 'ok' | 'refused' | 'unanswered';
  readonly values: unknown;
}

/**
 * One connection to a rosbridge server. The server keeps a queue for each, takes from it in order, may block on a call
 * or a goal, and throws the rest away when the connection closes.
 */
export class Line {
  readonly closed: Promise<void>;
  readonly #socket: WebSocket;
  readonly #calls = new Map<unknown, (response: Response) => void>();
  /** What is sent before the connection opens. */
  #early: string[] | undefined = [];
  #cause: string | undefined;

  /** It is given up when the server is silent for `silence` seconds. */
  constructor(url: string, silence: number, listener: Listener) {
    // Loaded here, so that a rig of serial devices does without HTTP and TLS.
    const ws: typeof import('ws') = createRequire(import.meta.url)('ws');
    const socket = new ws.WebSocket(url, { perMessageDeflate: false, maxPayload: LARGEST_OPERATION });
    const decode = operationDecoder();
    const watchdog = new Watchdog((seconds) => this.cut(`it has been silent for ${seconds} s`));
    const alive = (): void => watchdog.feed(silence);
    let pinger: NodeJS.Timeout | undefined;
    this.#socket = socket;
    this.closed = new Promise((resolve) => socket.once('close', () => resolve()));
    alive();
    socket.on('pong', alive);
    socket.on('open', () => {
      pinger = setInterval(() => socket.ping(), Math.min(silence / PINGS_PER_SILENCE, 1) * 1000);
      for (const text of this.#early ?? []) socket.send(text);
      this.#early = undefined;
      listener.connected?.();
    });
    socket.on('message', (data) => {
      alive();
      const operation = decode(String(data));
      if (operation && !this.#answers(operation)) listener.receive?.(operation);
    });
    socket.on('error', (error: NodeJS.ErrnoException) => (this.#cause ??= withoutSecrets(error.message) || error.code));
    socket.on('close', () => {
      watchdog.stop();
      clearInterval(pinger);
      // Without the login, the path and the query, any of which may hold a secret.
      const { origin } = new URL(url);
      const reason = this.hasOpened
        ? `The connection to ${origin} has dropped: ${this.#cause ?? 'the server has closed it'}.`
        : `${origin} cannot be reached: ${this.#cause}. Check the url, and that rosbridge_server is running.`;
      for (const answer of this.#calls.values()) answer({ status: 'unanswered', values: reason });
      listener.dropped?.(reason);
    });
  }

  get isOpen(): boolean {
    return this.#socket.readyState === this.#socket.OPEN;
  }

  /** Until it has, nothing has reached the server. */
  get hasOpened(): boolean {
    return this.#early === undefined;
  }

  /** Returns false if it has closed. With no compression, an open line's bytes are with the system when this returns. */
  send(operation: object): boolean {
    if (this.#socket.readyState > this.#socket.OPEN) return false;
    if (this.#early) this.#early.push(JSON.stringify(operation));
    else if (this.#socket.bufferedAmount > LARGEST_BACKLOG) this.cut('the server takes in too little');
    else this.#socket.send(JSON.stringify(operation));
    return true;
  }

  /** Not every server keeps to the timeout that it is given, so it is kept here too. */
  call(service: string, args: unknown, timeout?: number): Promise<Response> {
    const id = randomUUID();
    return new Promise((resolve) => {
      const overdue = new Watchdog(() =>
        answer({ status: 'unanswered', values: `it has not answered in ${timeout} s` }),
      );
      const answer = (response: Response): void => {
        overdue.stop();
        this.#calls.delete(id);
        resolve(response);
      };
      this.#calls.set(id, answer);
      if (timeout) overdue.feed(timeout);
      if (!this.send({ op: 'call_service', id, service, args, timeout }))
        answer({ status: 'unanswered', values: 'the connection is down' });
    });
  }

  /** Gives true once the server has acted on all that was sent before. A pong does not pass through its queue. */
  async roundTrip(timeout?: number): Promise<boolean> {
    return (await this.call(NO_SERVICE, {}, timeout)).status !== 'unanswered';
  }

  cut(cause: string): void {
    this.#cause ??= cause;
    this.#socket.terminate();
  }

  async close(): Promise<void> {
    const timer = setTimeout(() => this.#socket.terminate(), CLOSE_TIMEOUT_MS);
    this.#socket.close();
    await this.closed;
    clearTimeout(timer);
  }

  #answers(operation: Operation): boolean {
    const { op, id, result, values, msg } = operation;
    const answer = this.#calls.get(id);
    if (op === 'service_response') answer?.({ status: result ? 'ok' : 'refused', values });
    else if (isError(operation)) answer?.({ status: 'refused', values: msg });
    return answer !== undefined;
  }
}

/** The connections to one server: a main one, which notices silence and keeps connecting again, and side lines. */
export class Socket {
  readonly #url: string;
  readonly #silence: number;
  readonly #listener: Required<Listener>;
  readonly #backOff = new BackOff();
  readonly #sideLines = new Set<Line>();
  #main: Line;
  #isClosing = false;

  constructor({ url, silence }: { url: string; silence: number }, listener: Required<Listener>) {
    this.#url = url;
    this.#silence = silence;
    this.#listener = listener;
    this.#main = this.#connect();
  }

  /** Nothing that can block is sent on it, so that a stop never waits. */
  get main(): Line {
    return this.#main;
  }

  /** A line for what may block. Its user keeps the time, and closes it. */
  sideLine(listener: Listener = {}): Line {
    const line = new Line(this.#url, Number.POSITIVE_INFINITY, listener);
    this.#sideLines.add(line);
    void line.closed.then(() => this.#sideLines.delete(line));
    if (this.#isClosing) void line.close();
    return line;
  }

  async close(): Promise<void> {
    this.#isClosing = true;
    this.#backOff.cancel();
    await Promise.all([this.#main, ...this.#sideLines].map((line) => line.close()));
  }

  #connect(): Line {
    return new Line(this.#url, this.#silence, {
      ...this.#listener,
      dropped: (reason) => {
        this.#listener.dropped(reason);
        if (!this.#isClosing) this.#backOff.schedule(() => (this.#main = this.#connect()));
      },
    });
  }
}

import type { WebSocket } from 'ws';
import { z } from 'zod';
import { operatorCommandSchema } from '../../core/operator-command.ts';
import { messageOf } from '../../core/problem.ts';
import type { Density, Status, ToPage } from '../model/protocol.ts';
import type { Feed } from './feed.ts';
import { serialise } from './serialise.ts';

/** Milliseconds for which events gather, so that a busy instant is one message. */
const GATHER = 15;

const request = z.discriminatedUnion('type', [
  z.object({ type: z.literal('command'), command: operatorCommandSchema }),
  z.object({ type: z.literal('window'), at: z.number() }),
]);

/** Serves one page. Nothing more is sent until the last has left, so a page that stalls costs no time and no memory. */
export class Viewer {
  readonly #socket: WebSocket;
  readonly #feed: Feed;
  readonly #readers: readonly [Density, () => string[] | undefined][];
  #told: Partial<Status> = {};
  #toldTime = -1;
  #isBusy = false;

  constructor(socket: WebSocket, feed: Feed) {
    this.#socket = socket;
    this.#feed = feed;
    this.#readers = (['sparse', 'dense'] as const).map((density) => [density, feed.backlogs[density].reader()]);
    const watching = feed.changed$.subscribe(() => this.#wake());
    socket.on('close', () => watching.unsubscribe());
    socket.on('message', (data) => this.#hear(String(data)));
    this.#wake();
  }

  /** Whether it has been sent all there is. */
  get isUpToDate(): boolean {
    return !this.#isBusy;
  }

  #wake(): void {
    if (this.#isBusy) return;
    this.#isBusy = true;
    setTimeout(() => this.#sendNext(), GATHER);
  }

  #sendNext(): void {
    const messages = this.#news();
    // A page that has fallen behind the backlog connects again, and starts afresh.
    if (!messages) return void this.#socket.terminate();
    this.#isBusy = messages.length > 0;
    const last = messages.pop();
    for (const message of messages) this.#socket.send(message);
    if (last) this.#socket.send(last, (error) => error || setImmediate(() => this.#sendNext()));
  }

  #news(): string[] | undefined {
    const { status, now, backlogs } = this.#feed;
    const changes = Object.entries(status).filter(([key, value]) => value !== this.#told[key as keyof Status]);
    const messages =
      changes.length > 0 ? [JSON.stringify({ type: 'status', status: Object.fromEntries(changes) })] : [];
    for (const [density, read] of this.#readers) {
      const batch = read();
      if (!batch) return undefined;
      if (batch.length === 0 && now === this.#toldTime) continue;
      messages.push(withEvents({ type: 'events', density, horizon: backlogs[density].horizon, now }, batch));
      this.#toldTime = now;
    }
    this.#told = status;
    return messages;
  }

  #hear(text: string): void {
    const { command, window } = this.#feed;
    try {
      const asked = request.safeParse(JSON.parse(text));
      if (!asked.success) throw new Error(`That request is not understood. ${z.prettifyError(asked.error)}`);
      if (asked.data.type === 'command') {
        if (!command) throw new Error('No mission is running, so there is nothing to command.');
        command(asked.data.command);
      } else if (window) {
        const { events, span } = window(asked.data.at);
        this.#socket.send(withEvents({ type: 'window', span }, events.map(serialise)));
      }
    } catch (error) {
      this.#socket.send(JSON.stringify({ type: 'refusal', reason: messageOf(error) } satisfies ToPage));
    }
  }
}

const withEvents = (message: Partial<ToPage>, events: readonly string[]): string =>
  `${JSON.stringify(message).slice(0, -1)},"events":[${events.join(',')}]}`;

import type { WebSocket } from 'ws';
import { z } from 'zod';
import type { Density } from '../../core/contracts/channels.ts';
import { messageOf } from '../../core/files/problem.ts';
import { operatorCommandSchema } from '../../core/kernel/operator-command.ts';
import { type FromPage, HEARTBEAT, type Status, type ToPage } from '../model/protocol.ts';
import type { Reading } from './backlog.ts';
import type { Feed } from './feed.ts';
import { serialise } from './serialise.ts';

/**
 * Milliseconds for which events gather, so that a busy instant is one message. Samples wait longer, which leaves the
 * page free to draw a transition when one comes.
 */
const GATHER = { urgent: 8, usual: 45 };

const request = z.discriminatedUnion('type', [
  z.object({ type: z.literal('more') }),
  z.object({ type: z.literal('command'), command: operatorCommandSchema }),
  z.object({ type: z.literal('window'), at: z.number() }),
]);

const readersOf = ({ backlogs }: Feed) => ({ sparse: backlogs.sparse.reader(), dense: backlogs.dense.reader() });

/** Serves one page. It is sent nothing until it has taken in the last update, so one that stalls costs nothing. */
export class Viewer {
  readonly #socket: WebSocket;
  readonly #feed: Feed;
  #read: Readonly<Record<Density, () => Reading>>;
  #told: Partial<Status> = {};
  #hasNews = true;
  #isUrgent = true;
  #isBehind = false;
  #timer: NodeJS.Timeout | undefined;
  #phase: 'idle' | 'gathering' | 'sent' = 'idle';

  constructor(socket: WebSocket, feed: Feed) {
    this.#socket = socket;
    this.#feed = feed;
    this.#read = readersOf(feed);
    const watching = feed.changed$.subscribe((isUrgent) => {
      if (isUrgent && !this.#isUrgent && this.#phase === 'gathering') {
        clearTimeout(this.#timer);
        this.#phase = 'idle';
      }
      this.#hasNews = true;
      this.#isUrgent ||= isUrgent;
      this.#gather();
    });
    const beating = setInterval(() => {
      this.#hasNews ||= !feed.status.ending;
      this.#gather();
    }, HEARTBEAT).unref();
    watching.add(() => clearInterval(beating));
    socket.on('close', () => watching.unsubscribe());
    socket.on('message', (data) => this.#hear(String(data)));
    this.#gather();
  }

  /** Whether it has been sent all there is. */
  get isUpToDate(): boolean {
    return !this.#hasNews;
  }

  #gather(): void {
    if (this.#phase !== 'idle' || !this.#hasNews) return;
    this.#phase = 'gathering';
    const wait = this.#isUrgent ? GATHER.urgent : GATHER.usual;
    this.#timer = setTimeout(() => this.#sendUpdate(), this.#isBehind ? 0 : wait);
  }

  #sendUpdate(): void {
    const { status, now, backlogs } = this.#feed;
    if (status.session !== this.#told.session) [this.#read, this.#told] = [readersOf(this.#feed), {}];
    const [sparse, dense] = [this.#read.sparse(), this.#read.dense()];
    const unread = [sparse, dense].flatMap(({ unreadFrom }) => unreadFrom ?? []);
    const changes = Object.entries(status).filter(([key, value]) => value !== this.#told[key as keyof Status]);
    this.#told = status;
    this.#phase = 'sent';
    this.#isUrgent = false;
    this.#isBehind = unread.length > 0;
    this.#hasNews = this.#isBehind;

    const head = {
      type: 'update',
      status: Object.fromEntries(changes),
      now: Math.min(now, ...unread),
      isBehind: this.#isBehind,
    };
    const batch = (density: Density, { texts }: Reading): string =>
      `"${density}":${extended({ horizon: backlogs[density].horizon }, eventsField(texts))}`;
    this.#socket.send(extended(head, `${batch('sparse', sparse)},${batch('dense', dense)}`));
  }

  #hear(text: string): void {
    try {
      const asked = request.safeParse(JSON.parse(text));
      if (!asked.success) throw new Error(`That request is not understood. ${z.prettifyError(asked.error)}`);
      this.#obey(asked.data);
    } catch (error) {
      this.#socket.send(JSON.stringify({ type: 'refusal', reason: messageOf(error) } satisfies ToPage));
    }
  }

  #obey(asked: FromPage): void {
    const { command, window } = this.#feed;
    if (asked.type === 'command') {
      if (!command) throw new Error('No mission is running, so there is nothing to command.');
      command(asked.command);
    } else if (asked.type === 'window' && window) {
      const { events, span } = window(asked.at);
      this.#socket.send(extended({ type: 'window', span }, eventsField(events.map(serialise))));
    } else if (asked.type === 'more' && this.#phase === 'sent') {
      this.#phase = 'idle';
      this.#gather();
    }
  }
}

/** An object's JSON, with further fields that are JSON already. */
const extended = (object: object, fields: string): string => `${JSON.stringify(object).slice(0, -1)},${fields}}`;
const eventsField = (texts: readonly string[]): string => `"events":[${texts.join(',')}]`;

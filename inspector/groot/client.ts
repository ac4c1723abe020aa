import type * as ZeroMq from 'zeromq';
import { type REQUESTS, readHit, readReply, requestHeader } from '../../protocols/groot2.ts';

/** Milliseconds: for an answer, and of the silence after which the publisher lets a paused tree go on. */
const [TIMEOUT, HEARTBEAT] = [2000, 5000];
const LONGEST_REPLY = 64 * 2 ** 20;

export interface Address {
  readonly host: string;
  readonly port: number;
}

/** The publisher has answered, but with an error. */
export class Refused extends Error {}

/** Contact has broken, so nothing is known of the publisher's tree or hooks. */
export class Lost extends Error {}

/**
 * A line to one Groot2Publisher, for one request at a time. It never reconnects: a request that is meant for one tree
 * would reach the next, and an older publisher's reply does not tell them apart.
 */
export class GrootClient {
  /** Whether it would hear of a hook that is reached. Without that, a hook would hold the tree up unseen. */
  hearsHits = false;
  publisher: string | undefined;
  readonly #requests: ZeroMq.Request;
  readonly #hits: ZeroMq.Subscriber;
  #count = 0;
  /** By the wall's clock, which goes on while this computer sleeps. */
  #askedAt = Date.now();

  constructor({ Request, Subscriber }: typeof ZeroMq, { host, port }: Address, onHit: (uid: number) => void) {
    const options = { linger: 0, ipv6: host.startsWith('['), maxMessageSize: LONGEST_REPLY };
    this.#requests = new Request({ ...options, sendTimeout: TIMEOUT, receiveTimeout: TIMEOUT, reconnectInterval: -1 });
    // This line is mostly idle, so only heartbeats show that a router has dropped it.
    this.#hits = new Subscriber({ ...options, heartbeatInterval: TIMEOUT });
    for (const event of ['close', 'disconnect'] as const) this.#requests.events.on(event, () => this.close());
    this.#hits.events.on('disconnect', () => this.hearsHits && this.close());
    this.#hits.events.on('handshake', () => {
      this.hearsHits = true;
    });
    this.#hits.subscribe();
    this.#hits.connect(`tcp://${host}:${port + 1}`);
    this.#requests.connect(`tcp://${host}:${port}`);
    void this.#listen(onHit);
  }

  async #listen(onHit: (uid: number) => void): Promise<void> {
    for await (const frames of this.#hits) onHit(readHit(frames));
  }

  async ask(type: keyof typeof REQUESTS, body?: string): Promise<Uint8Array> {
    if (Date.now() - this.#askedAt > HEARTBEAT - TIMEOUT) throw new Lost();
    this.#askedAt = Date.now();
    const header = requestHeader(type, ++this.#count >>> 0);
    const reply = readReply(await this.#exchange(body === undefined ? [header] : [header, body]));
    if ('error' in reply) throw new Refused(reply.error);
    this.publisher = reply.publisher;
    return reply.body;
  }

  async #exchange(frames: ZeroMq.MessageLike[]): Promise<Uint8Array[]> {
    try {
      await this.#requests.send(frames);
      return await this.#requests.receive();
    } catch {
      throw new Lost();
    }
  }

  close(): void {
    this.#requests.close();
    this.#hits.close();
  }
}

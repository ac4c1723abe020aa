import type * as ZeroMq from 'zeromq';
import { type REQUESTS, readHit, readReply, requestHeader } from '../../protocols/groot2.ts';

/** Milliseconds. It is well under the 5 s of silence after which the publisher lets a paused tree go on. */
const TIMEOUT = 2000;
const LONGEST_REPLY = 64 * 2 ** 20;

export interface Address {
  readonly host: string;
  readonly port: number;
}

/** The publisher has answered, but with an error. */
export class Refused extends Error {}

/** The answer has come from another publisher than the one before. */
export class Replaced extends Error {}

/**
 * A line to one Groot2Publisher, for one request at a time. After any failure but a refusal it is spent: a socket that
 * went on would deliver stale requests to a program that has restarted.
 */
export class GrootClient {
  /** Whether it would hear of a hook that is reached. Without that, a hook would hold the tree up unseen. */
  hearsHits = false;
  publisher: string | undefined;
  readonly #requests: ZeroMq.Request;
  readonly #hits: ZeroMq.Subscriber;
  #count = 0;

  constructor({ Request, Subscriber }: typeof ZeroMq, { host, port }: Address, onHit: (uid: number) => void) {
    const options = { linger: 0, ipv6: host.startsWith('['), maxMessageSize: LONGEST_REPLY };
    this.#requests = new Request({ ...options, sendTimeout: TIMEOUT, receiveTimeout: TIMEOUT });
    this.#hits = new Subscriber(options);
    for (const event of ['handshake', 'disconnect'] as const)
      this.#hits.events.on(event, () => {
        this.hearsHits = event === 'handshake';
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
    const header = requestHeader(type, ++this.#count >>> 0);
    await this.#requests.send(body === undefined ? [header] : [header, body]);
    const reply = readReply(await this.#requests.receive());
    if ('error' in reply) throw new Refused(reply.error);
    this.publisher ??= reply.publisher;
    if (reply.publisher !== this.publisher) throw new Replaced();
    return reply.body;
  }

  close(): void {
    this.#requests.close();
    this.#hits.close();
  }
}

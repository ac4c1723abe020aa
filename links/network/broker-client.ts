import { randomBytes } from 'node:crypto';
import type { Socket } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { connect, type MqttClient } from 'mqtt';
import { messageOf } from '../../core/files/problem.ts';
import type { BrokerAddress } from './broker-address.ts';

const RETRY_MS = 500;
const CONNECT_WITHIN_MS = 10_000;
/** Seconds. A connection that is silent for one and a half times this is given up, and made anew. */
const KEEP_ALIVE = 5;
const LEAVE_WITHIN_MS = 10_000;
/** Bytes that may wait for a stalled connection. What comes after is dropped. */
const MOST_WAITING = 2 ** 20;
/** MQTT's codes for a bad user name or password, and for not being allowed in. */
const REFUSALS = [4, 5];
const DENIED = 128;
/** Nobody subscribes to it, so to unsubscribe from it is a round trip and nothing else. */
const NO_TOPIC = 'marsupial/none';
/**
 * MQTT does not mark the last retained message, so this many round trips without one do. Aedes takes two turns of its
 * event loop for each such message, and at least one for a round trip.
 */
const QUIET_TRIPS = 4;

/** Packets after which the event loop gets a turn, so that a flood starves neither timers nor other connections. */
const PACKETS_A_TURN = 50;

type Handler = (payload: Buffer, packet: { readonly retain: boolean; readonly topic: string }) => void;

/** The broker, or its certificate, is not what the user has said. Waiting would not help. */
class BrokerRefusal extends Error {}

/** A connection to an MQTT broker that reconnects by itself, and keeps no backlog. */
export class BrokerClient {
  /** Resolves once it has connected, however long that takes. Rejects with a `BrokerRefusal`. */
  readonly reached: Promise<void>;
  /** Is told of each loss and return of the connection. */
  tell: (text: string) => void;
  /** Without the user's name or password. */
  readonly url: string;
  /** Whether the broker was away at first. Other clients may then be on their way back to it too. */
  wasAwaited = false;
  readonly #address: BrokerAddress;
  readonly #client: MqttClient;
  readonly #handlers = new Map<string, Set<Handler>>();
  readonly #readers = new Set<Handler>();
  readonly #onConnect: (() => void)[] = [];
  readonly #unconfirmed = new Set<Promise<unknown>>();
  #state: 'new' | 'awaited' | 'up' | 'down' | 'closed' = 'new';
  #isCaughtUp = false;
  #express: BrokerClient | undefined;

  constructor({ shown, ...address }: BrokerAddress, tell: (text: string) => void) {
    this.tell = tell;
    this.url = shown;
    this.#address = { shown, ...address };
    this.#client = connect({
      ...address,
      clientId: `marsupial${randomBytes(6).toString('hex')}`,
      keepalive: KEEP_ALIVE,
      reconnectPeriod: RETRY_MS,
      connectTimeout: CONNECT_WITHIN_MS,
      reconnectOnConnackError: true,
      resubscribe: false,
      queueQoSZero: false,
    });
    this.#client.on('message', (topic, payload, packet) => {
      if (packet.retain) for (const reader of this.#readers) reader(payload, packet);
      for (const handler of this.#handlersOf(topic) ?? []) handler(payload, packet);
    });
    let count = 0;
    this.#client.handleMessage = (_, next) => (++count % PACKETS_A_TURN === 0 ? void setImmediate(next) : next());
    this.#client.on('close', () => {
      this.#isCaughtUp = false;
      this.wasAwaited ||= this.#state === 'new';
      if (this.#state === 'new') this.tell(`Waiting for the broker at ${shown}.`);
      if (this.#state === 'up') this.tell(`has lost the broker at ${shown}, and keeps trying`);
      if (this.#state === 'new' || this.#state === 'up') this.#state = this.#state === 'new' ? 'awaited' : 'down';
    });
    this.reached = new Promise((resolve, reject) => {
      this.#client.on('connect', () => {
        // Without this, each small packet waits some 40 ms for the one before it to be acknowledged.
        (this.#client.stream as Socket).setNoDelay(true);
        if (this.#state === 'down') this.tell('has the broker back');
        this.#state = 'up';
        void this.#catchUp([...this.#handlers.keys()]).then((isDone) => {
          this.#isCaughtUp = isDone;
          if (isDone) for (const action of this.#onConnect) action();
        });
        resolve();
      });
      this.#client.on('error', (error) => {
        const why = this.#state === 'new' || this.#state === 'awaited' ? refusalOf(error) : undefined;
        if (why === undefined) return;
        this.#state = 'closed';
        this.#client.end(true);
        reject(new BrokerRefusal(`The broker at ${shown} ${why}.`));
      });
    });
  }

  /** A second connection, for what must not wait behind this one's traffic. It closes with this one. */
  get express(): BrokerClient {
    this.#express ??= new BrokerClient(this.#address, () => undefined);
    this.#express.reached.catch(() => undefined);
    return this.#express;
  }

  get isUp(): boolean {
    return this.#client.connected;
  }

  /** Whether it is connected, and has been given what the broker had kept for it. */
  get isCaughtUp(): boolean {
    return this.#isCaughtUp;
  }

  /** A filter may have `+` for its team or its last level. It lasts through reconnections. Returns what ends it. */
  subscribe(filter: string, handler: Handler): () => void {
    const handlers = this.#handlers.get(filter) ?? new Set();
    this.#handlers.set(filter, handlers.add(handler));
    if (this.#client.connected) void this.#subscribe([filter]);
    return () => handlers.delete(handler);
  }

  /** Calls `action` on each connection, once the subscriptions so far have been given what the broker had kept. */
  onConnect(action: () => void): void {
    this.#onConnect.push(action);
    if (this.#client.connected) void this.#catchUp([...this.#handlers.keys()]).then((isDone) => isDone && action());
  }

  /** Sends it now or never. Returns which. At QoS 1, a broker can keep it for a subscriber that is away. */
  publish(topic: string, payload: string, qos: 0 | 1 = 0, retain = false): boolean {
    if (!this.#client.connected || this.#client.stream.writableLength > MOST_WAITING) return false;
    this.#client.publish(topic, payload, { qos, retain });
    return true;
  }

  /** What the broker keeps on these topics, once it has taken all that it was given to keep. It waits for a connection. */
  async read(topics: string[]): Promise<Map<string, Buffer>> {
    while (this.#state !== 'closed') {
      await Promise.all(this.#unconfirmed);
      // What is on its way for an earlier subscription may be out of date.
      if (await this.#catchUp([])) {
        const kept = new Map<string, Buffer>();
        if (await this.#catchUp(topics, (payload, { topic }) => kept.set(topic, payload))) return kept;
      }
      await sleep(RETRY_MS);
    }
    return new Promise(() => undefined);
  }

  /**
   * Has the broker keep a message, or none if it is empty, and resolves to whether it does. Only reading it back tells:
   * Mosquitto acknowledges what its access list denies.
   */
  async keep(topic: string, payload: string): Promise<boolean> {
    this.retain(topic, payload);
    return String((await this.read([topic])).get(topic) ?? '') === payload;
  }

  /** Has the broker keep it for later subscribers, or forget what it kept if it is empty. It waits for a connection. */
  retain(topic: string, payload: string): void {
    const confirmed: Promise<unknown> = this.#client.publishAsync(topic, payload, { qos: 1, retain: true }).then(
      () => this.#unconfirmed.delete(confirmed),
      () => undefined,
    );
    this.#unconfirmed.add(confirmed);
  }

  /** Resolves to whether the broker has confirmed all that it should keep. */
  async close(isPatient = true): Promise<boolean> {
    const patience = sleep(isPatient ? LEAVE_WITHIN_MS : RETRY_MS, undefined, { ref: false });
    await Promise.race([Promise.all(this.#unconfirmed), patience]);
    const isFlushed = this.#unconfirmed.size === 0;
    this.#state = 'closed';
    await Promise.race([this.#client.endAsync(!isFlushed || !this.#client.connected), patience]);
    this.#client.stream.destroy();
    await this.#express?.close(false);
    return isFlushed;
  }

  /** Subscribes, and waits for the retained messages. Resolves to false if the connection is lost meanwhile. */
  async #catchUp(filters: string[], reader?: Handler): Promise<boolean> {
    const { stream } = this.#client;
    let quietTrips = 0;
    const count: Handler = (payload, packet) => {
      quietTrips = 0;
      reader?.(payload, packet);
    };
    const isSame = (): boolean => this.#client.connected && this.#client.stream === stream;
    this.#readers.add(count);
    if (isSame()) await this.#subscribe(filters);
    while (quietTrips++ < QUIET_TRIPS && isSame()) await this.#client.unsubscribeAsync(NO_TOPIC).catch(() => undefined);
    this.#readers.delete(count);
    return isSame();
  }

  #subscribe(filters: string[]): Promise<void> {
    return new Promise((resolve) => {
      if (filters.length === 0) return resolve();
      this.#client.subscribe(filters, { qos: 1 }, (_error, _, packet) => {
        const denied = filters.filter((_, index) => packet?.granted[index] === DENIED);
        if (denied.length > 0) this.tell(`may not subscribe to ${denied.join(', ')}. Check the broker's access list`);
        resolve();
      });
    });
  }

  #handlersOf(topic: string): Set<Handler> | undefined {
    const handlers = this.#handlers;
    const exact = handlers.get(topic);
    if (exact) return exact;
    const ofAnyRobot = topic.replace(/[^/]*$/, '+');
    return handlers.get(ofAnyRobot) ?? handlers.get(ofAnyRobot.replace(/\/[^/]*/, '/+'));
  }
}

function refusalOf(error: Error & { code?: string | number }): string | undefined {
  if (REFUSALS.includes(Number(error.code)))
    return 'refused the user name or the password. Put the name in the URL, and the password in MARSUPIAL_BROKER_PASSWORD';
  if (!/CERT|SSL|TLS|SIGNATURE|EPROTO/.test(String(error.code))) return undefined;
  const cause = 'reason' in error ? error.reason : messageOf(error);
  return `failed the TLS handshake: ${cause}. Check the host's name, --ca, and any --cert and --key`;
}

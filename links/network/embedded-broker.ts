import { createHash, timingSafeEqual } from 'node:crypto';
import { once } from 'node:events';
import { type AddressInfo, createServer, type Socket } from 'node:net';
import { createServer as createTlsServer } from 'node:tls';
import { Aedes } from 'aedes';
import { z } from 'zod';
import { messageOf } from '../../core/files/problem.ts';
import { PACKET_SCHEMAS, readJson, readPacket } from './packets.ts';
import { StateFile } from './state-file.ts';
import { teamOf } from './topics.ts';

interface EmbeddedBrokerOptions {
  /** 0 takes any free one. */
  readonly port: number;
  readonly host?: string | undefined;
  /** With one, every client must give it, under any user name. */
  readonly password?: string | undefined;
  /** With these, in PEM, it speaks TLS. */
  readonly cert?: Buffer | undefined;
  readonly key?: Buffer | undefined;
  warn(text: string): void;
}

interface EmbeddedBroker {
  readonly url: string;
  /** The teams whose stop it has kept from an earlier start. */
  readonly stopped: readonly string[];
  close(): Promise<void>;
}

/** What aedes has, and does not declare. */
interface AedesInternals {
  counter: number;
  readonly mq: { emit(packet: { brokerCounter: number }, done: () => void): void };
}

const digest = (secret: string | Buffer): Buffer => createHash('sha256').update(secret).digest();

/** Starts an MQTT 3.1.1 broker that keeps teams' stops on disk. It listens on loopback unless it is given a host. */
export async function startEmbeddedBroker(options: EmbeddedBrokerOptions): Promise<EmbeddedBroker> {
  const { port, host = '127.0.0.1', password, cert, key, warn } = options;
  let store: RetainedStore | undefined;
  const sockets = new Set<Socket>();
  const accept = (socket: Socket): void => void broker.handle(socket.setNoDelay(true));
  const server = cert ? createTlsServer({ cert, key }, accept) : createServer(accept);
  server.on('connection', (socket: Socket) => sockets.add(socket.once('close', () => sockets.delete(socket))));
  const broker = await Aedes.createBroker({
    authenticate: (_client, _user, given, done) =>
      done(null, password === undefined || timingSafeEqual(digest(given ?? ''), digest(password))),
    // This comes before the acknowledgement, so what has been acknowledged is on the disk.
    authorizePublish(_client, { topic, payload, retain }, done) {
      if (topic.startsWith('$SYS/')) return done(new Error('$SYS/ topics are reserved'));
      if (retain) store?.take(topic, Buffer.from(payload));
      done(null);
    },
  });
  numberWhenSent(broker as unknown as AedesInternals);
  const close = async (): Promise<void> => {
    server.close();
    store?.close();
    await new Promise<void>((resolve) => broker.close(resolve));
    for (const socket of sockets) socket.destroy();
  };
  try {
    await once(server.listen(port, host), 'listening');
    const actual = (server.address() as AddressInfo).port;
    store = openStore(actual, warn);
    // No client is served before this turn of the event loop has ended.
    for (const [topic, payload] of store.messages)
      broker.publish({ cmd: 'publish', topic, payload, qos: 1, retain: true, dup: false }, () => undefined);
    return {
      url: `${cert ? 'mqtts' : 'mqtt'}://${host.includes(':') ? `[${host}]` : host}:${actual}`,
      stopped: [...store.messages.keys()].flatMap(
        (topic) => (/^[^/]+\/[^/]+\/stop$/.test(topic) && teamOf(topic)) || [],
      ),
      close,
    };
  } catch (error) {
    await close();
    throw error;
  }
}

function openStore(port: number, warn: (text: string) => void): RetainedStore {
  try {
    return new RetainedStore(port, warn);
  } catch (error) {
    throw new Error(`it could not keep a stop: ${messageOf(error)}. XDG_STATE_HOME names the folder for that`);
  }
}

/**
 * Aedes numbers a packet as it arrives, and takes one that is sent out of that order for a duplicate. A retained packet
 * is the slower, so a stop that arrived together with a plain packet would reach no one.
 */
function numberWhenSent(broker: AedesInternals): void {
  const emit = broker.mq.emit.bind(broker.mq);
  broker.mq.emit = (packet, done) => emit(Object.assign(packet, { brokerCounter: ++broker.counter }), done);
}

const KEPT_TOPIC = /^marsupial\/[^/]+\/(?:(stop|cleared)|presence\/[^/]+)$/;
/** Milliseconds within which a change of presence is saved, and after which a save that failed is tried again. */
const [SAVE_WITHIN, RETRY_AFTER] = [100, 1000];
const LARGEST_CLEARANCE = 2000;

/** The retained messages that the embedded broker keeps on disk: each team's stop, its clearance, and who is running. */
class RetainedStore {
  /** Payloads by topic. */
  readonly messages: Map<string, string>;
  readonly #file: StateFile<Record<string, string>>;
  readonly #warn: (text: string) => void;
  #timer: NodeJS.Timeout | undefined;
  #hasFailed = false;

  /** Robots know a broker by its port, so that names its file. Throws if the file cannot be had. */
  constructor(port: number, warn: (text: string) => void) {
    this.#file = new StateFile(`broker-${port}`, z.record(z.string(), z.string()));
    this.#warn = warn;
    this.messages = new Map(Object.entries(this.#file.read() ?? {}));
    this.#file.reserve();
  }

  /** A stop or its clearing is on the disk when this returns, unless the disk has failed. */
  take(topic: string, payload: Buffer): void {
    const [isKept, kind = 'presence'] = KEPT_TOPIC.exec(topic) ?? [];
    const text = isKept && (payload.length === 0 ? '' : normalised(kind, payload));
    if (text === undefined || text === (this.messages.get(topic) ?? '')) return;
    if (text === '') this.messages.delete(topic);
    else this.messages.set(topic, text);
    if (kind !== 'presence') this.#save();
    else this.#timer ??= setTimeout(() => this.#save(), SAVE_WITHIN);
  }

  close(): void {
    if (this.#timer) this.#save();
    clearTimeout(this.#timer);
  }

  #save(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    try {
      this.#file.write(Object.fromEntries(this.messages));
      this.#hasFailed = false;
    } catch (error) {
      if (!this.#hasFailed)
        this.#warn(`Cannot save ${this.#file.path}: ${messageOf(error)}. Until it can, a restart may forget a stop.`);
      this.#hasFailed = true;
      this.#timer = setTimeout(() => this.#save(), RETRY_AFTER);
    }
  }
}

/** Of bounded size, and the same for each heartbeat of one process. */
function normalised(kind: string, payload: Buffer): string | undefined {
  if (kind === 'stop') return JSON.stringify(Object(readPacket('stop', payload)).body);
  if (kind === 'cleared') return payload.toString('utf8', 0, LARGEST_CLEARANCE);
  const presence = readJson(PACKET_SCHEMAS.presence, payload);
  return typeof presence === 'string'
    ? undefined
    : JSON.stringify({ ...presence, at: 0, contract: presence.contract && { exchanges: [], messages: {} } });
}

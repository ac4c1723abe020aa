import { z } from 'zod';
import { messageOf } from '../../core/files/problem.ts';
import { PACKET_SCHEMAS, readJson, readPacket } from './packets.ts';
import { StateFile } from './state-file.ts';

const KEPT_TOPIC = /^marsupial\/[^/]+\/(?:(stop|cleared)|presence\/[^/]+)$/;
/** Milliseconds within which a change of presence is saved, and after which a save that failed is tried again. */
const [SAVE_WITHIN, RETRY_AFTER] = [100, 1000];
const LARGEST_CLEARANCE = 2000;

/** The retained messages that the embedded broker keeps on disk: each team's stop, its clearance, and who is running. */
export class RetainedStore {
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

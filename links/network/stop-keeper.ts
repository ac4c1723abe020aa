import { setTimeout as sleep } from 'node:timers/promises';
import { z } from 'zod';
import { messageOf } from '../../core/files/problem.ts';
import type { BrokerClient } from './broker-client.ts';
import { type Body, clearancesIn, clearedPayload, PACKET_SCHEMAS, readJson } from './packets.ts';
import { digestOf, StateFile } from './state-file.ts';
import type { Topics } from './topics.ts';

/** Milliseconds for which a process that is ending waits for the broker to show the stop. */
const CONFIRM_WITHIN = 10_000;

const noteSchema = z.object({
  stop: PACKET_SCHEMAS.stop,
  /** Those that were given before the stop, and so do not lift it. */
  clearances: z.array(z.string()),
  /** An ending that the broker retained beside the stop. If it still has that but no stop, the stop was cleared, not lost. */
  witness: z.object({ robot: z.string(), boot: z.string() }).optional(),
});
type Note = z.infer<typeof noteSchema>;

/** Where this computer notes that a team is stopped. */
export const stopNoteOf = (broker: BrokerClient, topics: Topics): StateFile<Note | null> =>
  new StateFile(`team-${digestOf(`${broker.url} ${topics.stop}`)}`, noteSchema.nullable());

/** Remembers a team's stop on this computer until it is cleared, and gives it back to a broker that has forgotten it. */
export class StopKeeper {
  readonly #broker: BrokerClient;
  readonly #topics: Topics;
  readonly #file: StateFile<Note | null>;
  readonly #warn: (text: string) => void;
  #note: Note | null = null;
  /** The newest first. */
  #clearances: string[] = [];

  constructor(broker: BrokerClient, topics: Topics, warn: (text: string) => void) {
    [this.#broker, this.#topics, this.#warn] = [broker, topics, warn];
    this.#file = stopNoteOf(broker, topics);
  }

  /** The token that the last `stop --clear` has left. */
  get clearance(): string | undefined {
    return this.#clearances[0];
  }

  /** Call it once, first. Resolves to a stop from before this process that still stands. */
  async recall(): Promise<Body<'stop'> | undefined> {
    const [broker, topics] = [this.#broker, this.#topics];
    this.#onDisk(() => this.#file.reserve());
    this.#note = this.#file.read() ?? null;
    broker.subscribe(topics.stop, (payload) => payload.length === 0 && this.#set(null));
    broker.subscribe(topics.cleared, (_, { retain }) => retain || void this.#reconcile());
    await this.#reconcile();
    broker.onConnect(() => void this.#reconcile());
    return this.#note?.stop;
  }

  /** Notes a stop that this process has heard or raised. */
  hold(stop: Body<'stop'>): void {
    if (!this.#note) this.#set({ stop, clearances: this.#clearances });
  }

  /** Resolves to false if there is a stop that the broker does not show. `witness` is this process's ending. */
  async confirm(witness: Note['witness']): Promise<boolean> {
    if (!this.#note) return true;
    const isHeld = await Promise.race([this.#reconcile(), sleep(CONFIRM_WITHIN, false, { ref: false })]);
    if (isHeld && witness && this.#note) this.#set({ ...this.#note, witness });
    return isHeld;
  }

  /** Resolves to whether the broker agrees with the note. */
  async #reconcile(): Promise<boolean> {
    const [broker, topics, before] = [this.#broker, this.#topics, this.#note];
    const witness = before?.witness;
    const witnessTopic = witness ? [topics.presence(witness.robot)] : [];
    const kept = await broker.read([topics.stop, topics.cleared, ...witnessTopic]);
    if (kept.has(topics.cleared)) this.#clearances = clearancesIn(kept.get(topics.cleared));
    // Without it, a robot that was off during the clearing would bring its old stop back.
    else if (this.clearance) broker.retain(topics.cleared, clearedPayload(this.#clearances));
    const note = this.#note;
    if (!note) return true;
    // What was read may be older than the note.
    if (note !== before) return this.#reconcile();
    const isNews = this.clearance !== undefined && !note.clearances.includes(this.clearance);
    if (kept.has(topics.stop)) {
      if (isNews) this.#set({ ...note, clearances: [...this.#clearances, ...note.clearances] });
      return true;
    }
    const ending = witness && kept.get(topics.presence(witness.robot));
    const isWitnessed = ending && Object(readJson(PACKET_SCHEMAS.presence, ending)).boot === witness?.boot;
    if (isNews || isWitnessed) this.#set(null);
    else broker.retain(topics.stop, JSON.stringify(note.stop));
    return !this.#note || (await broker.read([topics.stop])).has(topics.stop);
  }

  #set(note: Note | null): void {
    if (note === this.#note) return;
    this.#note = note;
    // The motors and the teammates come before the disk.
    setImmediate(() => this.#onDisk(() => this.#file.write(note)));
  }

  #onDisk(action: () => void): void {
    try {
      action();
    } catch (error) {
      this.#warn(
        `cannot keep a stop on this computer: ${messageOf(error)}. Set XDG_STATE_HOME to a folder that it can write to`,
      );
    }
  }
}

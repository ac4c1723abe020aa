interface Line {
  readonly order: number;
  readonly t: number;
  readonly channel: string;
  readonly text: string;
}

export interface Reading {
  readonly texts: readonly string[];
  /** The time of the first line that is still to be read, if there is one. */
  readonly unreadFrom: number | undefined;
}

/** How much JSON a backlog keeps, and how far back it reaches. */
export interface Room {
  readonly characters: number;
  readonly seconds: number;
}

/** The share of its room that a full backlog frees at a time. */
const FREED = 0.01;
/** Characters in one message to a page. Sending that many holds a mission up for about a millisecond. */
const BATCH = 500_000;
const MOST_CHANNELS_REMEMBERED = 250_000;

/** The newest events as JSON, up to a size and an age. Of older ones it keeps each channel's last, which may still be in force. */
export class Backlog {
  readonly #room: Room;
  readonly #inForce = new Map<string, Line>();
  #lines: Line[] = [];
  #dropped = 0;
  #size = 0;
  /** The time from which nothing has been dropped. */
  horizon = 0;

  constructor(room: Room) {
    this.#room = room;
  }

  add({ t, channel, text }: Omit<Line, 'order'>): void {
    this.#lines.push({ t, channel, text, order: this.#dropped + this.#lines.length });
    this.#size += text.length;
    if (this.#exceeds(1, t - (this.#lines[0]?.t ?? t))) this.#dropOldest(t);
  }

  /** Each call of the result gives the next lines, if any. Of those that it has missed, it gives the ones in force. */
  reader(): () => Reading {
    let next = 0;
    return () => {
      const missed = next < this.#dropped ? [...this.#inForce.values()].filter(({ order }) => order >= next) : [];
      const batch = missed.length > 0 ? batchOf(missed, 0) : batchOf(this.#lines, Math.max(0, next - this.#dropped));
      next = (batch.at(-1)?.order ?? next - 1) + 1;
      const unreadFrom = next < this.#dropped ? this.horizon : this.#lines[next - this.#dropped]?.t;
      return { texts: batch.map(({ text }) => text), unreadFrom };
    };
  }

  #exceeds(share: number, age: number): boolean {
    return this.#size > this.#room.characters * share || age > this.#room.seconds * share;
  }

  #dropOldest(now: number): void {
    let count = 0;
    for (const line of this.#lines) {
      if (!this.#exceeds(1 - FREED, now - line.t)) break;
      this.#size -= line.text.length;
      this.horizon = line.t;
      count += 1;
      // Deleting first keeps the map in order.
      this.#inForce.delete(line.channel);
      this.#inForce.set(line.channel, line);
    }
    for (const channel of this.#inForce.keys()) {
      if (this.#inForce.size <= MOST_CHANNELS_REMEMBERED) break;
      this.#inForce.delete(channel);
    }
    this.#lines = this.#lines.slice(count);
    this.#dropped += count;
  }
}

function batchOf(lines: readonly Line[], start: number): Line[] {
  const batch: Line[] = [];
  for (let size = 0, line = lines[start]; line && size < BATCH; line = lines[start + batch.length]) {
    batch.push(line);
    size += line.text.length;
  }
  return batch;
}

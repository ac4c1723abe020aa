interface Line {
  readonly order: number;
  readonly t: number;
  readonly channel: string;
  readonly text: string;
}

/** Lines in a row, as bytes. They take under half the memory of strings, and the garbage collector never walks them. */
interface Block {
  readonly first: Pick<Line, 'order' | 't'>;
  readonly last: Pick<Line, 'order' | 't'>;
  readonly bytes: Buffer;
  /** The JSON of a list of lines, which as objects would weigh on the heap until the block is dropped. */
  readonly lastOfEachChannel: Buffer;
}

export interface Reading {
  readonly texts: readonly string[];
  /** The time of the first line that is still to be read, if there is one. */
  readonly unreadFrom: number | undefined;
}

/** How much JSON a backlog keeps, and how far back it reaches. */
export interface Room {
  readonly bytes: number;
  readonly seconds: number;
}

/** A block's share of the room. A full backlog drops one at a time. */
const BLOCK_SHARE = 0.01;
/** Characters in one message to a page. Sending that many holds a mission up for about a millisecond. */
const BATCH = 500_000;
const MOST_CHANNELS_REMEMBERED = 250_000;

/** The newest events as JSON, up to a size and an age. Of older ones it keeps each channel's last, which may still be in force. */
export class Backlog {
  readonly #room: Room;
  readonly #inForce = new Map<string, Line>();
  readonly #blocks: Block[] = [];
  #bytes = 0;
  #loose: Line[] = [];
  #looseSize = 0;
  #count = 0;
  /** The time from which nothing has been dropped. */
  horizon = 0;

  constructor(room: Room) {
    this.#room = room;
  }

  add({ t, channel, text }: Omit<Line, 'order'>): void {
    const { bytes, seconds } = this.#room;
    const isOld = t - (this.#loose[0]?.t ?? t) > seconds * BLOCK_SHARE;
    if (isOld || this.#looseSize >= Math.min(bytes * BLOCK_SHARE, BATCH)) this.#pack();
    this.#loose.push({ t, channel, text, order: this.#count++ });
    this.#looseSize += text.length;
    while (this.#blocks[0] && (this.#bytes > bytes || t - this.#blocks[0].last.t > seconds)) this.#dropOldest();
  }

  /** Each call of the result gives the next lines, if any. Of those that it has missed, it gives the ones in force. */
  reader(): () => Reading {
    let next = 0;
    return () => {
      const batch = this.#missedFrom(next) ?? this.#keptFrom(next);
      next = batch.next;
      const following = this.#blocks.find(({ last }) => last.order >= next)?.first ?? this.#loose[0];
      const unreadFrom = next < this.#firstKept ? this.horizon : next < this.#count ? following?.t : undefined;
      return { texts: batch.texts, unreadFrom };
    };
  }

  get #firstKept(): number {
    return (this.#blocks[0]?.first ?? this.#loose[0])?.order ?? 0;
  }

  #missedFrom(from: number): { texts: string[]; next: number } | undefined {
    if (from >= this.#firstKept) return undefined;
    const batch = { texts: [] as string[], next: from };
    let size = 0;
    for (const { order, text } of this.#inForce.values()) {
      if (size >= BATCH) break;
      if (order < from) continue;
      batch.texts.push(text);
      batch.next = order + 1;
      size += text.length;
    }
    return batch.texts.length > 0 ? batch : undefined;
  }

  /** Whole blocks, so that what is left starts with one. */
  #keptFrom(from: number): { texts: string[]; next: number } {
    const parts: string[][] = [];
    let size = 0;
    for (const { first, last, bytes } of this.#blocks) {
      if (last.order < from) continue;
      if (size > 0 && size + bytes.length > BATCH) return { texts: parts.flat(), next: first.order };
      parts.push(
        String(bytes)
          .split('\n')
          .slice(Math.max(0, from - first.order)),
      );
      size += bytes.length;
    }
    const loose = this.#loose.slice(Math.max(0, from - (this.#loose[0]?.order ?? 0)));
    return { texts: [...parts.flat(), ...loose.map(({ text }) => text)], next: this.#count };
  }

  #pack(): void {
    const lines = this.#loose;
    const placeOf = ({ order, t }: Line): Block['first'] => ({ order, t });
    const lasts = new Map(lines.map((line) => [line.channel, line]));
    const bytes = Buffer.from(lines.map(({ text }) => text).join('\n'));
    this.#blocks.push({
      first: placeOf(lines[0] as Line),
      last: placeOf(lines.at(-1) as Line),
      bytes,
      lastOfEachChannel: Buffer.from(JSON.stringify([...lasts.values()].sort((a, b) => a.order - b.order))),
    });
    this.#bytes += bytes.length;
    this.#loose = [];
    this.#looseSize = 0;
  }

  #dropOldest(): void {
    const { last, bytes, lastOfEachChannel } = this.#blocks.shift() as Block;
    this.#bytes -= bytes.length;
    this.horizon = last.t;
    for (const line of JSON.parse(String(lastOfEachChannel)) as Line[]) {
      // Deleting first keeps the map in order.
      this.#inForce.delete(line.channel);
      this.#inForce.set(line.channel, line);
    }
    for (const channel of this.#inForce.keys()) {
      if (this.#inForce.size <= MOST_CHANNELS_REMEMBERED) break;
      this.#inForce.delete(channel);
    }
  }
}

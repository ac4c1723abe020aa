interface Line {
  readonly t: number;
  readonly channel: string;
  readonly text: string;
}

export interface Reading {
  readonly texts: readonly string[];
  /** The time of the first line that is still to be read, if there is one. */
  readonly unreadFrom: number | undefined;
}

/** Characters in one message to a page. Sending that many holds a mission up for about a millisecond. */
const BATCH = 500_000;
const MOST_CHANNELS_REMEMBERED = 250_000;

/** The newest events as JSON, up to a size. Of older ones it keeps each channel's last, which may still be in force. */
export class Backlog {
  readonly #most: number;
  readonly #inForce = new Map<string, Line>();
  #lines: Line[] = [];
  #dropped = 0;
  #size = 0;
  /** The time from which nothing has been dropped. */
  horizon = 0;

  /** `most` is in characters. */
  constructor(most: number) {
    this.#most = most;
  }

  add(line: Line): void {
    this.#lines.push(line);
    this.#size += line.text.length;
    if (this.#size > this.#most) this.#dropOldest();
  }

  /** Each call of the result gives the next lines: perhaps none, and `undefined` if they have been dropped. */
  reader(): () => Reading | undefined {
    const earlier = [...this.#inForce.values()];
    let [nextEarlier, next] = [0, this.#dropped];
    return () => {
      if (next < this.#dropped) return undefined;
      const isEarlier = nextEarlier < earlier.length;
      const texts = isEarlier ? batchOf(earlier, nextEarlier) : batchOf(this.#lines, next - this.#dropped);
      if (isEarlier) nextEarlier += texts.length;
      else next += texts.length;
      return { texts, unreadFrom: this.#lines[next - this.#dropped]?.t };
    };
  }

  #dropOldest(): void {
    let count = 0;
    for (const line of this.#lines) {
      if (this.#size <= this.#most * 0.9) break;
      this.#size -= line.text.length;
      this.horizon = line.t;
      count += 1;
      // Deleting first keeps the map in order of time.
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

function batchOf(lines: readonly Line[], start: number): string[] {
  const batch: string[] = [];
  for (let size = 0, line = lines[start]; line && size < BATCH; line = lines[start + batch.length]) {
    batch.push(line.text);
    size += line.text.length;
  }
  return batch;
}

/** A list of 32-bit integers that grows. */
export class IntList {
  items = new Int32Array(1024);
  length = 0;

  push(value: number): void {
    if (this.length === this.items.length) {
      const larger = new Int32Array(Math.ceil(this.length * 1.5));
      larger.set(this.items);
      this.items = larger;
    }
    this.items[this.length++] = value;
  }

  at(index: number): number {
    return this.items[index] as number;
  }
}

/** Numbers rows of integers of one width, in the order in which they are first seen. It is a hash table with open addressing. */
export class StateStore {
  size = 0;
  readonly #width: number;
  readonly #rows = new IntList();
  /** Each row's number plus one, or 0 for a free slot. */
  #slots = new Int32Array(1024);

  constructor(width: number) {
    this.#width = width;
  }

  /** The row's number. A new row gets the next one. */
  add(row: Int32Array): number {
    const slot = this.#slotOf(row, 0);
    const known = this.#slots[slot] as number;
    if (known > 0) return known - 1;
    for (let index = 0; index < this.#width; index++) this.#rows.push(row[index] as number);
    this.#slots[slot] = ++this.size;
    if (this.size * 2 > this.#slots.length) this.#grow();
    return this.size - 1;
  }

  read(number: number, into: Int32Array = new Int32Array(this.#width)): Int32Array {
    for (let index = 0; index < this.#width; index++) into[index] = this.#rows.at(number * this.#width + index);
    return into;
  }

  #slotOf(source: Int32Array, start: number): number {
    const [width, rows, slots] = [this.#width, this.#rows.items, this.#slots];
    let hash = 0;
    for (let index = 0; index < width; index++) {
      hash = Math.imul(hash ^ (source[start + index] as number), 0x9e3779b1);
      hash ^= hash >>> 15;
    }
    for (let slot = hash & (slots.length - 1); ; slot = (slot + 1) & (slots.length - 1)) {
      const offset = ((slots[slot] as number) - 1) * width;
      let same = 0;
      while (offset >= 0 && same < width && rows[offset + same] === source[start + same]) same++;
      if (offset < 0 || same === width) return slot;
    }
  }

  #grow(): void {
    this.#slots = new Int32Array(this.#slots.length * 2);
    for (let number = 0; number < this.size; number++)
      this.#slots[this.#slotOf(this.#rows.items, number * this.#width)] = number + 1;
  }
}

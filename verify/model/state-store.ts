/** A list of 32-bit integers that grows. */
export class IntList {
  items = new Int32Array(1024);
  length = 0;

  push(value: number): void {
    if (this.length === this.items.length) this.#grow(1);
    this.items[this.length++] = value;
  }

  append(source: Int32Array, start: number, count: number): void {
    if (this.length + count > this.items.length) this.#grow(count);
    const { items, length } = this;
    for (let index = 0; index < count; index++) items[length + index] = source[start + index] as number;
    this.length += count;
  }

  at(index: number): number {
    return this.items[index] as number;
  }

  #grow(room: number): void {
    const larger = new Int32Array((this.length + room) * 2);
    larger.set(this.items);
    this.items = larger;
  }
}

export type Store = Readonly<Pick<StateStore, 'size' | 'add' | 'stage' | 'addStaged' | 'read'>>;

/** Numbers rows of integers of one width, in the order in which they are first seen. It is a hash table with open addressing. */
export class StateStore {
  size = 0;
  readonly #width: number;
  readonly #rows = new IntList();
  /**
   * Pairs of a row's number plus one (0 if free) and its hash. The time goes in fetching memory, and with the hash at
   * hand no row is fetched but the one that is sought.
   */
  #slots = new Int32Array(1024);
  readonly #staged = new IntList();
  readonly #hashes = new IntList();
  readonly #numbers = new IntList();

  constructor(width: number) {
    this.#width = width;
  }

  /** The row's number. A new row gets the next one. */
  add(row: Int32Array): number {
    return this.#add(row, 0, hashOf(row));
  }

  /** Keeps a copy of the row for `addStaged`. */
  stage(row: Int32Array): void {
    this.#staged.append(row, 0, this.#width);
    this.#hashes.push(hashOf(row));
  }

  /**
   * Adds the staged rows in order, and gives their numbers, which are good until the next call. It first touches the
   * memory that each will need, since a processor waits hardly longer for ten fetches at once than for one.
   */
  addStaged(): IntList {
    const { length, items: hashes } = this.#hashes;
    const numbers = this.#numbers;
    const slots = this.#slots;
    numbers.length = 0;
    numbers.append(hashes, 0, length);
    const { items } = numbers;
    const rows = this.#rows.items;
    const width = this.#width;
    const mask = slots.length - 1;
    for (let index = 0; index < length; index++) items[index] = slots[((items[index] as number) << 1) & mask] as number;
    // The end of each row. A test for a free slot would make each fetch wait for the last.
    for (let index = 0; index < length; index++)
      items[index] = rows[Math.abs((items[index] as number) * width - 1)] as number;
    for (let index = 0; index < length; index++)
      items[index] = this.#add(this.#staged.items, index * width, hashes[index] as number);
    this.#staged.length = 0;
    this.#hashes.length = 0;
    return numbers;
  }

  read(number: number, into: Int32Array = new Int32Array(this.#width)): Int32Array {
    for (let index = 0; index < this.#width; index++) into[index] = this.#rows.at(number * this.#width + index);
    return into;
  }

  #add(source: Int32Array, start: number, hash: number): number {
    const slots = this.#slots;
    let slot = (hash << 1) & (slots.length - 1);
    for (; slots[slot] !== 0; slot = (slot + 2) & (slots.length - 1)) {
      const number = (slots[slot] as number) - 1;
      if (slots[slot + 1] === hash && this.#isRow(number, source, start)) return number;
    }
    this.#rows.append(source, start, this.#width);
    slots[slot] = ++this.size;
    slots[slot + 1] = hash;
    if (this.size * 4 > slots.length) this.#grow();
    return this.size - 1;
  }

  #isRow(number: number, source: Int32Array, start: number): boolean {
    const rows = this.#rows.items;
    const width = this.#width;
    for (let index = 0; index < width; index++)
      if (rows[number * width + index] !== source[start + index]) return false;
    return true;
  }

  #grow(): void {
    const old = this.#slots;
    const slots = new Int32Array(old.length * 2);
    for (let from = 0; from < old.length; from += 2) {
      if (old[from] === 0) continue;
      const hash = old[from + 1] as number;
      let slot = (hash << 1) & (slots.length - 1);
      while (slots[slot] !== 0) slot = (slot + 2) & (slots.length - 1);
      slots[slot] = old[from] as number;
      slots[slot + 1] = hash;
    }
    this.#slots = slots;
  }
}

function hashOf(row: Int32Array): number {
  let hash = 0;
  for (let index = 0; index < row.length; index++) {
    hash = Math.imul(hash ^ (row[index] as number), 0x9e3779b1);
    hash ^= hash >>> 15;
  }
  return hash;
}

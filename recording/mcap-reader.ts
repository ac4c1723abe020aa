import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { crc32 } from 'node:zlib';
import zstd from '@foxglove/wasm-zstd';
import { MCAP_MAGIC, McapStreamReader, type McapTypes, Opcode } from '@mcap/core';

/** Every record starts with an opcode and a length. */
const RECORD_START = 1 + 8;
/** A chunk's and a message's fields that come before its data. */
const CHUNK_START = 8 + 8 + 8 + 4 + (4 + 'zstd'.length) + 8;
const MESSAGE_START = 2 + 4 + 8 + 8;
const LARGEST_RECORD = 256 << 20;
const BLOCK = 1 << 14;

export interface Chunk {
  readonly offset: number;
  readonly length: number;
  /** Seconds. */
  readonly from: number;
  readonly to: number;
  /** One of the channels that it holds messages of. */
  readonly channel: McapTypes.Channel;
}

export interface StoredMessage {
  readonly channel: number;
  readonly sequence: number;
  readonly json: string;
}

/**
 * Reads what `McapWriter` wrote. It hops from record to record and never looks at the summary, so a file that was cut
 * off opens in the same way, and as fast, as a whole one. Await `zstd.isLoaded` first.
 */
export class McapReader {
  readonly chunks: Chunk[] = [];
  readonly channels = new Map<number, McapTypes.Channel>();
  readonly metadata = new Map<string, ReadonlyMap<string, string>>();
  readonly #fd: number;
  #block = { offset: 0, bytes: Buffer.alloc(0) };

  constructor(path: string) {
    this.#fd = openSync(path, 'r');
  }

  /** Finds the records. `damaged`: the file has its end, but the way there is broken. */
  scan(): 'whole' | 'cut off' | 'damaged' | 'not MCAP' {
    const [{ size }, magic] = [fstatSync(this.#fd), Buffer.from(MCAP_MAGIC)];
    if (!this.#read(0, magic.length).equals(magic)) return 'not MCAP';
    let chunk: Omit<Chunk, 'channel'> | undefined;
    for (let offset = magic.length; offset + RECORD_START <= size; ) {
      const start = this.#read(offset, RECORD_START + 16);
      const [opcode, length] = [start[0], RECORD_START + Number(start.readBigUInt64LE(1))];
      if (opcode === Opcode.DATA_END && length === RECORD_START + 4) return 'whole';
      if (!opcode || length > LARGEST_RECORD || offset + length > size) break;
      // The index that follows a chunk tells what is in it.
      const channel = opcode === Opcode.MESSAGE_INDEX && this.channels.get(start.readUInt16LE(RECORD_START));
      if (chunk && channel) this.chunks.push({ ...chunk, channel });
      const time = (at: number): number => Number(start.readBigUInt64LE(RECORD_START + at) / 1000n) / 1e6;
      chunk = opcode === Opcode.CHUNK ? { offset, length, from: time(0), to: time(8) } : undefined;
      if (opcode === Opcode.CHANNEL || opcode === Opcode.METADATA) this.#note(this.#read(offset, length));
      offset += length;
    }
    return size > 2 * magic.length && this.#read(size - magic.length, magic.length).equals(magic)
      ? 'damaged'
      : 'cut off';
  }

  /** Throws if the chunk is damaged. */
  messagesOf({ offset, length }: Chunk): StoredMessage[] {
    const chunk = this.#read(offset, length).subarray(RECORD_START);
    const size = Number(chunk.readBigUInt64LE(16));
    if (size > LARGEST_RECORD) throw new RangeError('a chunk is too large');
    const bytes = zstd.decompress(chunk.subarray(CHUNK_START), size);
    if (crc32(bytes) !== chunk.readUInt32LE(24)) throw new Error('a checksum is wrong');
    const messages: StoredMessage[] = [];
    for (let at = 0; at < bytes.length; ) {
      const body = at + RECORD_START;
      const end = body + bytes.readUInt32LE(at + 1);
      if (bytes[at] === Opcode.MESSAGE) {
        const json = bytes.toString('utf8', body + MESSAGE_START, end);
        messages.push({ channel: bytes.readUInt16LE(body), sequence: bytes.readUInt32LE(body + 2), json });
      }
      at = end;
    }
    return messages;
  }

  close(): void {
    closeSync(this.#fd);
  }

  #note(bytes: Buffer): void {
    const parser = new McapStreamReader({ noMagicPrefix: true });
    parser.append(bytes);
    const record = parser.nextRecord();
    if (record?.type === 'Channel') this.channels.set(record.id, record);
    else if (record?.type === 'Metadata') this.metadata.set(record.name, record.metadata);
  }

  /** Fewer bytes at the end of the file. */
  #read(offset: number, length: number): Buffer {
    if (offset < this.#block.offset || offset + length > this.#block.offset + this.#block.bytes.length) {
      const bytes = Buffer.allocUnsafe(Math.max(length, BLOCK));
      this.#block = { offset, bytes: bytes.subarray(0, readSync(this.#fd, bytes, 0, bytes.length, offset)) };
    }
    return this.#block.bytes.subarray(offset - this.#block.offset, offset - this.#block.offset + length);
  }
}

import { crc32 } from 'node:zlib';
import zstd from '@foxglove/wasm-zstd';
import { MCAP_MAGIC, McapChunkBuilder, McapRecordBuilder, type McapTypes, Opcode } from '@mcap/core';
import type { Density } from '../core/contracts/channels.ts';
import type { Sink } from './file-sink.ts';

/** `viewer`: no event, but what only another program's viewer needs, such as a transform. */
export type Stream = Density | 'viewer';

export interface Channel {
  readonly id: number;
  /** Each has chunks of its own, so that a reader can take one and skip the others. */
  readonly density: Stream;
}

const MOST_CHANNELS = 65_535;
const COMPRESSION_LEVEL = 1;

/**
 * Writes an indexed MCAP file of JSON messages, whose every flush leaves it readable. The library's own writer has one
 * chunk open and cannot be flushed, so this one is put together from its builders. Await `zstd.isLoaded` first.
 */
export class McapWriter {
  readonly #sink: Sink;
  readonly #out = new McapRecordBuilder();
  readonly #chunks = {
    sparse: new McapChunkBuilder({}),
    dense: new McapChunkBuilder({}),
    viewer: new McapChunkBuilder({}),
  };
  readonly #schemas = new Map<string, McapTypes.Schema>();
  readonly #channels: McapTypes.Channel[] = [];
  readonly #counts: number[] = [];
  readonly #chunkIndexes = new McapRecordBuilder();
  readonly #metadataIndexes: McapTypes.MetadataIndex[] = [];
  #chunkCount = 0;
  #written = 0;
  #times: { readonly first: bigint; last: bigint } | undefined;

  constructor(sink: Sink, library: string) {
    this.#sink = sink;
    this.#out.writeMagic();
    this.#out.writeHeader({ profile: '', library });
  }

  /** How much the next flush has to compress. */
  get bytesWaiting(): number {
    const { sparse, dense, viewer } = this.#chunks;
    return sparse.byteLength + dense.byteLength + viewer.byteLength;
  }

  /** About how large the file would be if it ended now. */
  get size(): number {
    return this.#written + this.#out.length + this.bytesWaiting + this.#chunkIndexes.length;
  }

  addChannel(topic: string, density: Stream, schema?: { readonly name: string; readonly json: object }): Channel {
    const id = this.#channels.length;
    if (id >= MOST_CHANNELS) throw new RangeError(`a recording holds at most ${MOST_CHANNELS} topics`);
    const key = JSON.stringify(schema ?? null);
    if (schema && !this.#schemas.has(key)) {
      const id = this.#schemas.size + 1;
      // Two devices of one kind may have other fields, and a viewer keeps one schema for a name.
      const isTaken = [...this.#schemas.values()].some(({ name }) => name === schema.name);
      const data = Buffer.from(JSON.stringify(schema.json));
      const record = { id, name: isTaken ? `${schema.name}.${id}` : schema.name, encoding: 'jsonschema', data };
      this.#schemas.set(key, record);
      this.#out.writeSchema(record);
    }
    const schemaId = this.#schemas.get(key)?.id ?? 0;
    const channel = { id, schemaId, topic, messageEncoding: 'json', metadata: new Map([['density', density]]) };
    this.#channels.push(channel);
    this.#out.writeChannel(channel);
    return { id, density };
  }

  addMessage({ id, density }: Channel, sequence: number, seconds: number, json: string): void {
    const logTime = BigInt(Math.round(seconds * 1e6)) * 1000n;
    this.#times ??= { first: logTime, last: logTime };
    this.#times.last = logTime;
    this.#counts[id] = (this.#counts[id] ?? 0) + 1;
    this.#chunks[density].addMessage({
      channelId: id,
      sequence,
      logTime,
      publishTime: logTime,
      data: Buffer.from(json),
    });
  }

  /** It is written after every message that has been added so far. */
  addMetadata(name: string, values: Readonly<Record<string, string>>): void {
    this.flush();
    const offset = this.#position;
    const length = this.#out.writeMetadata({ name, metadata: new Map(Object.entries(values)) });
    this.#metadataIndexes.push({ name, offset, length });
    this.flush();
  }

  flush(): void {
    for (const chunk of Object.values(this.#chunks)) if (chunk.numMessages > 0) this.#writeChunk(chunk);
    if (this.#out.length > 0) this.#sink.write(this.#out.buffer);
    this.#written += this.#out.length;
    this.#out.reset();
  }

  /** Writes the summary, which only other programs need. */
  end(): void {
    const out = this.#out;
    this.flush();
    out.writeDataEnd({ dataSectionCrc: 0 });
    const summaryStart = this.#position;
    const groups: McapTypes.SummaryOffset[] = [];
    const group = (groupOpcode: Opcode, write: () => void): void => {
      const groupStart = this.#position;
      write();
      if (this.#position > groupStart)
        groups.push({ groupOpcode, groupStart, groupLength: this.#position - groupStart });
    };
    group(Opcode.SCHEMA, () => [...this.#schemas.values()].map((schema) => out.writeSchema(schema)));
    group(Opcode.CHANNEL, () => this.#channels.map((channel) => out.writeChannel(channel)));
    group(Opcode.STATISTICS, () => out.writeStatistics(this.#statistics()));
    group(Opcode.METADATA_INDEX, () => this.#metadataIndexes.map((index) => out.writeMetadataIndex(index)));
    this.flush();
    group(Opcode.CHUNK_INDEX, () => {
      this.#sink.write(this.#chunkIndexes.buffer);
      this.#written += this.#chunkIndexes.length;
    });
    const summaryOffsetStart = this.#position;
    for (const offset of groups) out.writeSummaryOffset(offset);
    out.writeFooter({ summaryStart, summaryOffsetStart, summaryCrc: 0 });
    this.flush();
    this.#sink.write(Uint8Array.from(MCAP_MAGIC));
  }

  get #position(): bigint {
    return BigInt(this.#written + this.#out.length);
  }

  #writeChunk(chunk: McapChunkBuilder): void {
    const { buffer, messageStartTime, messageEndTime } = chunk;
    const records = zstd.compress(buffer, COMPRESSION_LEVEL);
    const about = { messageStartTime, messageEndTime, compression: 'zstd', uncompressedSize: BigInt(buffer.length) };
    const chunkStartOffset = this.#position;
    const chunkLength = this.#out.writeChunk({ ...about, uncompressedCrc: crc32(buffer), records });
    const messageIndexOffsets = new Map<number, bigint>();
    for (const index of chunk.indices) {
      messageIndexOffsets.set(index.channelId, this.#position);
      this.#out.writeMessageIndex(index);
    }
    this.#chunkIndexes.writeChunkIndex({
      ...about,
      chunkStartOffset,
      chunkLength,
      messageIndexOffsets,
      compressedSize: BigInt(records.length),
      messageIndexLength: this.#position - chunkStartOffset - chunkLength,
    });
    this.#chunkCount += 1;
    chunk.reset();
  }

  #statistics(): McapTypes.Statistics {
    return {
      messageCount: BigInt(this.#counts.reduce((sum, count) => sum + count, 0)),
      schemaCount: this.#schemas.size,
      channelCount: this.#channels.length,
      attachmentCount: 0,
      metadataCount: this.#metadataIndexes.length,
      chunkCount: this.#chunkCount,
      messageStartTime: this.#times?.first ?? 0n,
      messageEndTime: this.#times?.last ?? 0n,
      channelMessageCounts: new Map(this.#channels.map(({ id }) => [id, BigInt(this.#counts[id] ?? 0)])),
    };
  }
}

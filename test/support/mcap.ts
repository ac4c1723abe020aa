import { readFileSync } from 'node:fs';
import zstd from '@foxglove/wasm-zstd';
import { McapIndexedReader, McapStreamReader, TempBuffer } from '@mcap/core';
import Ajv from 'ajv';

export const decompressHandlers = { zstd: (bytes, size) => zstd.decompress(bytes, Number(size)) };

/** As Go's, Rust's and C++'s readers do, it refuses a number that overflows and half of a character. */
export const parseStrictly = (text) =>
  JSON.parse(text, (key, value) => {
    if (typeof value === 'number' && !Number.isFinite(value)) throw new Error(`"${key}" is out of range`);
    if ([key, value].some((it) => typeof it === 'string' && /\p{Cs}/u.test(it))) throw new Error('a lone surrogate');
    return value;
  });

/** Every message as the library's indexed reader gives it, read strictly and checked against its schema. */
export async function readIndexed(path) {
  await zstd.isLoaded;
  const reader = await McapIndexedReader.Initialize({
    readable: new TempBuffer(readFileSync(path)),
    decompressHandlers,
  });
  const ajv = new Ajv({ strict: false, strictNumbers: true });
  const checks = new Map(
    [...reader.schemasById].map(([id, { data }]) => [id, ajv.compile(JSON.parse(Buffer.from(data)))]),
  );
  for await (const { metadata } of reader.readMetadata()) parseStrictly(metadata.get('json'));
  const messages = [];
  for await (const { channelId, data, logTime } of reader.readMessages({ validateCrcs: true })) {
    const { topic, schemaId } = reader.channelsById.get(channelId);
    const json = parseStrictly(Buffer.from(data));
    if (checks.get(schemaId)?.(json) === false) throw new Error(ajv.errorsText(checks.get(schemaId).errors));
    messages.push({ topic, logTime, json, schema: reader.schemasById.get(schemaId)?.name });
  }
  expect(reader.statistics.messageCount).toBe(BigInt(messages.length));
  return messages;
}

/** A file's bytes as text, followed by those of its chunks, decompressed, if it is a recording. */
export async function everyByteOf(path) {
  const parts = [readFileSync(path)];
  if (path.endsWith('.mcap')) {
    await zstd.isLoaded;
    const reader = new McapStreamReader({ decompressHandlers, includeChunks: true });
    reader.append(parts[0]);
    for (let record = reader.nextRecord(); record; record = reader.nextRecord())
      if (record.type === 'Chunk') parts.push(decompressHandlers.zstd(record.records, record.uncompressedSize));
  }
  return Buffer.concat(parts).toString('latin1');
}

import { statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { crc32 } from 'node:zlib';
import zstd from '@foxglove/wasm-zstd';
import { InputError, messageOf, startOf } from '../core/files/problem.ts';
import type { RunEvent } from '../core/kernel/event-log.ts';
import { orNothing } from '../core/values/plain-data.ts';
import { parseExact } from './exact-json.ts';
import { fromFoxglove } from './foxglove.ts';
import {
  COPIES,
  FORMAT_VERSION,
  type Header,
  headerSchema,
  type Keyframe,
  keyframeSchema,
  METADATA,
  READABLE_VERSIONS,
  type RecordedResult,
  type StoredEvent,
} from './header.ts';
import { type Chunk, McapReader, type StoredMessage } from './mcap-reader.ts';

/**
 * An open recording. A camera's sample is plain data: `width`, `height`, `time`, and `recipe`, `jpeg` or `rgb`.
 * `frameMaker` in `runtime/recorded-frames.ts` turns that into a `Frame`. Reading a damaged part throws an `InputError`.
 */
export interface Recording {
  readonly header: Header;
  /** The time of the last event, in seconds. */
  readonly duration: number;
  /** Absent if the file was cut off, or the run went on in another. */
  readonly result: RecordedResult | undefined;
  /** The path of that other file, which may have been deleted since. */
  readonly continuedIn: string | undefined;
  readonly keyframe: Keyframe | undefined;
  /** In order, every event that `between` does not give: states, nodes, tasks, messages, leases, writes, notes. */
  readonly events: readonly RunEvent[];
  /** The `truth` events and the samples of poses, thinned to two a second, and the reports of queues and shared things. */
  readonly overview: readonly RunEvent[];
  /** `events` and `overview` together and in order, as they are stored. It parses none, so it is quick. */
  storyTexts(): string[];
  /** The event that one of those texts holds. */
  parse(text: string): RunEvent;
  /** The dense events with `from <= t <= to`, in order: samples, commands, reports, truth, ticks and timers. */
  between(from: number, to: number): RunEvent[];
  /** Every event in the order in which it happened, read as it is asked for. */
  all(): Generator<StoredEvent, void>;
  close(): void;
}

/** Opens a recording, finished or not. Rejects with an `InputError` if the file is not one. */
export async function openRecording(path: string): Promise<Recording> {
  await zstd.isLoaded;
  let file: McapReader | undefined;
  try {
    const stats = statSync(path, { throwIfNoEntry: false });
    if (!stats?.isFile())
      throw refusal(path, `${stats ? 'This is not a file' : 'There is no such file'}. Check the path`);
    file = new McapReader(path);
    return new RecordingFile(path, file);
  } catch (error) {
    file?.close();
    if (error instanceof InputError) throw error;
    throw file ? damaged(path) : refusal(path, `Cannot read it: ${messageOf(error)}`);
  }
}

const refusal = (path: string, message: string): InputError => InputError.at(startOf(path), `${message}.`);
const damaged = (path: string, time?: number): InputError =>
  refusal(path, `The recording is damaged${time === undefined ? '' : ` from ${time} s on`}. Copy it again, as binary`);

const eventIn = ({ json }: Pick<StoredMessage, 'json'>): StoredEvent =>
  fromFoxglove(parseExact(json) as Record<string, unknown>);

class RecordingFile implements Recording {
  readonly header: Header;
  readonly duration: number;
  readonly result: RecordedResult | undefined;
  readonly continuedIn: string | undefined;
  readonly keyframe: Keyframe | undefined;
  readonly #path: string;
  readonly #file: McapReader;
  readonly #sparse: readonly Chunk[];
  readonly #dense: readonly Chunk[];
  #story: Pick<Recording, 'events' | 'overview'> | undefined;

  constructor(path: string, file: McapReader) {
    this.#path = path;
    this.#file = file;
    const state = file.scan();
    if (state === 'not MCAP') throw refusal(path, 'This is not an MCAP file. Make one with "marsupial run --record"');
    if (state === 'damaged') throw damaged(path, file.chunks.at(-1)?.to);
    this.header = this.#readHeader(state === 'whole');
    this.result = this.#readMetadata(METADATA.result) as RecordedResult | undefined;
    this.keyframe = this.#readMetadata(METADATA.keyframe) as Keyframe | undefined;
    keyframeSchema.optional().parse(this.keyframe);
    const next = this.#readMetadata(METADATA.continued) as { file: string } | undefined;
    this.continuedIn = next && join(dirname(path), basename(next.file));
    if (state === 'whole' && !this.result && !next) throw damaged(path);

    // After a power cut, the last chunk may have its length and not its content.
    const last = file.chunks.at(-1);
    const chunks = last && state !== 'whole' && !this.#isSound(last) ? file.chunks.slice(0, -1) : file.chunks;
    this.#sparse = chunks.filter(({ channel }) => channel.metadata.get('density') === 'sparse');
    this.#dense = chunks.filter(({ channel }) => channel.metadata.get('density') === 'dense');
    this.duration = Math.max(this.#sparse.at(-1)?.to ?? 0, this.#dense.at(-1)?.to ?? 0);
  }

  get events(): readonly RunEvent[] {
    return this.#readStory().events;
  }

  get overview(): readonly RunEvent[] {
    return this.#readStory().overview;
  }

  storyTexts(): string[] {
    return this.#sparse.flatMap((chunk) => this.#messagesOf(chunk).map(({ json }) => json));
  }

  parse(json: string): RunEvent {
    try {
      return eventIn({ json });
    } catch {
      throw damaged(this.#path);
    }
  }

  between(from: number, to: number): RunEvent[] {
    const chunks = this.#dense.filter((chunk) => chunk.to >= from && chunk.from <= to);
    return chunks.flatMap((chunk) =>
      this.#messagesOf(chunk)
        .map(eventIn)
        .filter(({ t }) => t >= from && t <= to),
    );
  }

  *all(): Generator<StoredEvent, void> {
    const sources = [this.#sparse, this.#dense].map((chunks) => {
      const messages = this.#sequenced(chunks);
      return { messages, next: messages.next().value };
    });
    for (let sequence = 0; ; sequence = (sequence + 1) >>> 0) {
      const source = sources.find(({ next }) => next?.sequence === sequence);
      if (!source?.next) {
        // A file that was cut off can have a sparse chunk without the dense one, or the reverse. Anywhere else, a gap is damage.
        const { metadata } = this.#file;
        const count = (metadata.get(METADATA.result) ?? metadata.get(METADATA.continued))?.get('events');
        if (count === undefined ? sources.every(({ next }) => next) : count !== String(sequence))
          throw damaged(this.#path);
        return;
      }
      yield eventIn(source.next);
      source.next = source.messages.next().value;
    }
  }

  close(): void {
    this.#file.close();
  }

  #readHeader(isWhole: boolean): Header {
    const version = this.#file.metadata.get(METADATA.header)?.get('version');
    if (version === undefined) {
      const cause = isWhole ? 'Another program wrote this MCAP file' : 'The file ends before its header does';
      throw refusal(this.#path, `${cause}. Make a recording with "marsupial run --record"`);
    }
    if (!READABLE_VERSIONS.map(String).includes(version)) {
      const cause = `This recording has format version ${version.slice(0, 20)}, and this Marsupial reads up to ${FORMAT_VERSION}`;
      throw refusal(this.#path, `${cause}. Update Marsupial`);
    }
    const header = this.#readMetadata(METADATA.header);
    headerSchema.parse(header);
    return header as Header;
  }

  #readMetadata(name: string): unknown {
    const values = this.#file.metadata.get(name);
    if (!values) return undefined;
    const json = values.get('json') ?? '';
    if (String(crc32(json)) !== values.get('crc')) throw damaged(this.#path);
    return parseExact(json);
  }

  #readStory(): Pick<Recording, 'events' | 'overview'> {
    if (this.#story) return this.#story;
    const story = { events: [] as RunEvent[], overview: [] as RunEvent[] };
    for (const chunk of this.#sparse)
      for (const message of this.#messagesOf(chunk))
        story[this.#topicOf(message) === COPIES.overview ? 'overview' : 'events'].push(eventIn(message));
    this.#story = story;
    return story;
  }

  *#sequenced(chunks: readonly Chunk[]): Generator<StoredMessage, undefined> {
    const copies: unknown[] = Object.values(COPIES);
    for (const chunk of chunks)
      yield* this.#messagesOf(chunk).filter((message) => !copies.includes(this.#topicOf(message)));
  }

  #topicOf({ channel }: StoredMessage): string | undefined {
    return this.#file.channels.get(channel)?.topic;
  }

  #messagesOf(chunk: Chunk): StoredMessage[] {
    try {
      return this.#file.messagesOf(chunk);
    } catch {
      throw damaged(this.#path, chunk.from);
    }
  }

  #isSound(chunk: Chunk): boolean {
    return Boolean(orNothing(() => this.#file.messagesOf(chunk)));
  }
}

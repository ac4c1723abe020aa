import { statSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { basename } from 'node:path';
import zstd from '@foxglove/wasm-zstd';
import { channelOf, isStandingReport } from '../core/contracts/channels.ts';
import type { RunEvent } from '../core/kernel/event-log.ts';
import { stringifyStrict } from './exact-json.ts';
import { isWrittenBy, openNextSink, type Sink } from './file-sink.ts';
import type { Header, Keyframe, RecordedResult, StoredEvent } from './header.ts';
import { Placement } from './placement.ts';
import { seriesOf } from './series.ts';
import { RecordingWriter } from './write-recording.ts';

/** A file takes this share of the budget, and so does the slack for one that ends on a large event. */
const FILE_SHARE = 0.1;
/** Bytes. It bounds the index that is held in memory, and the time that a file takes to open. */
const LARGEST_FILE = 100e6;
/** What holds until it is replaced, so that a later file cannot be understood without it. */
const LASTING: ReadonlySet<RunEvent['type']> = new Set(['node', 'state', 'task', 'write', 'lease', 'fault']);

export interface Rotation {
  readonly path: string;
  /** The bytes that all files of the path's series may take, those that earlier runs wrote under a budget included. */
  readonly budget: number;
  /** As for `openSink`. */
  readonly canWait: boolean;
  /** For a series that has no earlier files: opens each in turn. */
  readonly openNext?: () => { path: string; sink: Sink };
}

/** Writes a run to a series of files that each open alone, and deletes the oldest to keep within a budget. */
export class RotatingWriter {
  readonly #rotation: Rotation;
  readonly #header: Header;
  readonly #fileSize: number;
  readonly #placement: Placement;
  readonly #inForce = new Map<string, RunEvent>();
  readonly #finished: { readonly path: string; readonly size: number }[];
  #file: { readonly path: string; readonly sink: Sink; readonly writer: RecordingWriter };
  /** Closing and deleting, which a run does not wait for. */
  #background: Promise<unknown> = Promise.resolve();
  #failure: unknown;
  #now = 0;

  static async start(rotation: Rotation, header: Header): Promise<RotatingWriter> {
    await zstd.isLoaded;
    return new RotatingWriter(rotation, header);
  }

  private constructor(rotation: Rotation, header: Header) {
    this.#rotation = rotation;
    this.#header = header;
    this.#fileSize = Math.min(rotation.budget * FILE_SHARE, LARGEST_FILE);
    const earlier = rotation.openNext ? [] : seriesOf(rotation.path).files;
    const ours = earlier.filter((path) => isWrittenBy(path, this.#markOf(path)));
    this.#finished = ours.map((path) => ({ path, size: statSync(path).size }));
    this.#placement = new Placement(header);
    this.#file = this.#open();
    this.#makeRoom();
  }

  /** The file that is being written. */
  get path(): string {
    return this.#file.path;
  }

  /** The files that are kept, oldest first. */
  get kept(): string[] {
    return [...this.#finished.map(({ path }) => path), this.path];
  }

  add(event: StoredEvent): void {
    if (this.#failure) throw this.#failure;
    if (this.#isFull()) this.#rotate();
    this.#file.writer.add(event);
    this.#now = event.t;
    if (!LASTING.has(event.type) && !isStandingReport(event)) return;
    // Deleting first keeps the map in order.
    this.#inForce.delete(channelOf(event));
    this.#inForce.set(channelOf(event), event);
  }

  /** One that would crowd out the events is left out. */
  addKeyframe(keyframe: Omit<Keyframe, 'after'>): void {
    if (stringifyStrict(keyframe).length < this.#fileSize / 2) this.#file.writer.addKeyframe(keyframe);
  }

  flush(): void {
    this.#file.writer.flush();
  }

  end(result: RecordedResult): void {
    this.#file.writer.end(result);
  }

  async close(): Promise<void> {
    await Promise.all([this.#file.sink.close(), this.#background]);
    if (this.#failure) throw this.#failure;
  }

  #isFull(): boolean {
    const { writer } = this.#file;
    if (writer.size < this.#fileSize) return false;
    // What is waiting counts in full until it is compressed.
    writer.flush();
    return writer.size >= this.#fileSize * (1 - FILE_SHARE);
  }

  #rotate(): void {
    const { path, sink, writer } = this.#file;
    this.#file = this.#open(this.#now);
    try {
      writer.continueIn(basename(this.#file.path));
    } finally {
      this.#inBackground(sink.close());
    }
    this.#finished.push({ path, size: writer.size });
    this.#makeRoom();
    this.#file.writer.carryOver(this.#inForce.values(), this.#now);
    this.flush();
    if (this.#file.writer.size > this.#fileSize / 2)
      throw new RangeError('the budget is too small for this mission, whose description fills a file');
  }

  #open(from?: number): { path: string; sink: Sink; writer: RecordingWriter } {
    const { path, sink } =
      this.#rotation.openNext?.() ?? openNextSink(this.#rotation.path, this.#rotation.canWait, false);
    const options = { mark: this.#markOf(path), placement: this.#placement };
    const header = from === undefined ? this.#header : { ...this.#header, from, start: undefined };
    return { path, sink, writer: new RecordingWriter(sink, header, options) };
  }

  /** Only a file with this mark is deleted. One that was recorded without a budget, copied or renamed has another. */
  #markOf(path: string): string {
    return `(${basename(path)}, within the budget of ${basename(this.#rotation.path)})`;
  }

  #makeRoom(): void {
    const room = this.#rotation.budget - 2 * this.#fileSize;
    let taken = this.#finished.reduce((sum, { size }) => sum + size, 0);
    for (let oldest = this.#finished[0]; oldest && taken > room; oldest = this.#finished[0]) {
      this.#finished.shift();
      taken -= oldest.size;
      this.#inBackground(rm(oldest.path, { force: true }));
    }
  }

  #inBackground(work: Promise<void>): void {
    const done = work.catch((error) => {
      this.#failure ??= error;
    });
    this.#background = this.#background.then(() => done);
  }
}

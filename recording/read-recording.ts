import type { RunEvent } from '../core/event-log.ts';
import type { Header, RecordedResult } from './header.ts';

/**
 * An open recording. A camera's sample is plain data: `width`, `height`, `time`, and `recipe`, `jpeg` or `rgb`.
 * `frameMaker` in `runtime/recorded-frames.ts` turns that into a `Frame`.
 */
export interface Recording {
  readonly header: Header;
  /** The time of the last event, in seconds. */
  readonly duration: number;
  /** Absent if the file was cut off. */
  readonly result: RecordedResult | undefined;
  /** In order, every event that `between` does not give: states, nodes, tasks, messages, leases, writes, notes. */
  readonly events: readonly RunEvent[];
  /** The `truth` events and the samples of poses, thinned to two a second. */
  readonly overview: readonly RunEvent[];
  /** The dense events with `from <= t <= to`, in order: samples, commands, reports, truth and ticks. */
  between(from: number, to: number): RunEvent[];
  close(): void;
}

/** Opens a recording, finished or not. Rejects with an `InputError` if the file is not one. */
export async function openRecording(path: string): Promise<Recording> {
  throw new Error(`${path}: the reader is not here yet`);
}

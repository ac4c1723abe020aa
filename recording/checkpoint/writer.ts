import { clearTimeout, setTimeout } from 'node:timers';
import type { CheckpointFile } from './file.ts';

/** Milliseconds that anything waits for the disk. */
const PATIENCE = 10_000;
/** A disk that hangs must not fill the memory. A receipt that is dropped still runs out of patience. */
const MOST_RECEIPTS = 10_000;

/** Hears that a text, or a later one, is on the disk, or else the error that kept it off. */
export type Receipt = (error?: unknown) => void;

/** Writes a checkpoint's texts in order. While the disk is busy, only the newest is kept. */
export class CheckpointWriter {
  readonly #file: CheckpointFile;
  readonly #canWait: boolean;
  #next: { readonly text: string; readonly receipts: readonly Receipt[] } | undefined;
  #written: string | undefined;
  #writing: Promise<void> | undefined;

  /** With `canWait`, a write returns when it is done. Without, at once, so that a slow disk never delays a real robot. */
  constructor(file: CheckpointFile, canWait: boolean) {
    this.#file = file;
    this.#canWait = canWait;
  }

  /** `receipt` is called once. */
  write(text: string, receipt: Receipt): void {
    if (text === this.#written && !this.#writing) receipt();
    else if (this.#canWait) receipt(this.#writeNow(text));
    else {
      this.#next = { text, receipts: [...(this.#next?.receipts ?? []), inTime(receipt)].slice(-MOST_RECEIPTS) };
      this.#writing ??= this.#catchUp();
    }
  }

  /** Lets go of the file once no write could still land on another run's. It does not wait for ever for that. */
  close(): Promise<unknown> {
    return new Promise((resolve) => {
      void Promise.resolve(this.#writing).then(this.#file.release).then(inTime(resolve));
    });
  }

  #writeNow(text: string): unknown {
    this.#written = undefined;
    try {
      this.#file.writeNow(text);
      this.#written = text;
      return undefined;
    } catch (error) {
      return error;
    }
  }

  async #catchUp(): Promise<void> {
    for (let next = this.#next; next; next = this.#next) {
      this.#next = undefined;
      const error = await this.#file.write(next.text).catch((cause: unknown) => cause);
      this.#written = error ? undefined : next.text;
      for (const receipt of next.receipts) receipt(error);
    }
    this.#writing = undefined;
  }
}

function inTime(receipt: Receipt): Receipt {
  let isSettled = false;
  const settle: Receipt = (error) => {
    clearTimeout(timer);
    if (!isSettled) receipt(error);
    isSettled = true;
  };
  const timer = setTimeout(() => settle(new Error(`the disk has not answered for ${PATIENCE / 1000} s`)), PATIENCE);
  return settle;
}

import { BackOff } from '../back-off.ts';
import { Line, type Listener } from './line.ts';

/** The connections to one server: a main one, which notices silence and keeps connecting again, and side lines. */
export class Socket {
  readonly #url: string;
  readonly #silence: number;
  readonly #listener: Required<Listener>;
  readonly #backOff = new BackOff();
  readonly #sideLines = new Set<Line>();
  #main: Line;
  #isClosing = false;

  constructor({ url, silence }: { url: string; silence: number }, listener: Required<Listener>) {
    this.#url = url;
    this.#silence = silence;
    this.#listener = listener;
    this.#main = this.#connect();
  }

  /** Nothing that can block is sent on it, so that a stop never waits. */
  get main(): Line {
    return this.#main;
  }

  /** A line for what may block. Its user keeps the time, and closes it. */
  sideLine(listener: Listener = {}): Line {
    const line = new Line(this.#url, Number.POSITIVE_INFINITY, listener);
    this.#sideLines.add(line);
    void line.closed.then(() => this.#sideLines.delete(line));
    if (this.#isClosing) void line.close();
    return line;
  }

  async close(): Promise<void> {
    this.#isClosing = true;
    this.#backOff.cancel();
    await Promise.all([this.#main, ...this.#sideLines].map((line) => line.close()));
  }

  #connect(): Line {
    return new Line(this.#url, this.#silence, {
      ...this.#listener,
      dropped: (reason) => {
        this.#listener.dropped(reason);
        if (!this.#isClosing) this.#backOff.schedule(() => (this.#main = this.#connect()));
      },
    });
  }
}

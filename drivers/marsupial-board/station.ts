import { AT_REST, type BoardCommand, encodeBoardFrame } from '../../protocols/marsupial-board.ts';
import type { Line } from '../serial/line.ts';

/** An answer to any older query is too late to use. */
const MOST_UNANSWERED = 16;

/** What is sent to one address. Each frame holds the whole standing command, so the next makes good a lost one. */
export class Station {
  readonly address: number;
  readonly #line: Line;
  #command = AT_REST;
  #sequence = 0;
  #unanswered: { readonly sequence: number; readonly command: BoardCommand }[] = [];
  /** While it is false, orders are dropped. A halt never is. */
  isEnabled = false;

  constructor(address: number, line: Line) {
    this.address = address;
    this.#line = line;
  }

  get command(): BoardCommand {
    return this.#command;
  }

  reset(): void {
    this.#command = AT_REST;
    this.#unanswered = [];
    this.isEnabled = false;
  }

  order(change: Partial<BoardCommand>): void {
    if (this.isEnabled) this.#line.write(this.#frame('command', change), this.#topic);
  }

  /** Changes the standing command without a frame of its own: the next query carries it. */
  amend(change: Partial<BoardCommand>): void {
    this.#command = { ...this.#command, ...change };
  }

  halt(change: Partial<BoardCommand>): void {
    this.#line.writeNow(this.#frame('command', change), this.#topic);
  }

  query(acknowledge: boolean): void {
    this.#line.write(this.#frame('query', { acknowledge }), this.#topic);
    this.#unanswered.push({ sequence: this.#sequence, command: this.#command });
    if (this.#unanswered.length > MOST_UNANSWERED) this.#unanswered.shift();
  }

  /** The command of the query that this answers. Nothing, if it is a repeat, out of order or not an answer at all. */
  match(sequence: number): BoardCommand | undefined {
    const index = this.#unanswered.findIndex((query) => query.sequence === sequence);
    return this.#unanswered.splice(0, index + 1).at(-1)?.command;
  }

  /** One topic for all, so that no older frame can follow a halt. */
  get #topic(): string {
    return `board ${this.address}`;
  }

  #frame(type: 'command' | 'query', change: Partial<BoardCommand>): Uint8Array {
    const command = { ...this.#command, ...change };
    // Only queries are counted, so that a burst of commands cannot bring a number round again.
    const sequence = type === 'query' ? (this.#sequence + 1) % 256 : this.#sequence;
    const bytes = encodeBoardFrame({ type, address: this.address, sequence, command });
    this.#command = command;
    this.#sequence = sequence;
    return bytes;
  }
}

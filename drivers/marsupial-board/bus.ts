import { wallTime } from '../../core/kernel/clock.ts';
import { type BoardState, boardDecoder } from '../../protocols/marsupial-board.ts';
import type { Rest } from '../bases/rest.ts';
import type { Line } from '../serial/line.ts';
import type { Board } from './board.ts';

/** Seconds after which an answer is taken to be lost. A USB adapter alone may hold it for 16 ms. */
const REPLY_TIMEOUT = 0.05;

interface Turn {
  readonly board: Board;
  /** `restarted` until it has taken the acknowledgement. */
  standing: 'unheard' | 'restarted' | 'ready';
  missed: number;
}

/** One connection's use of a half-duplex bus: the boards are asked in turn, and only one question is open at a time. */
export class Bus {
  readonly #line: Line;
  readonly #turns: Turn[];
  readonly #rest: Rest;
  readonly #slot: number;
  readonly #mostMissed: number;
  readonly #decode = boardDecoder();
  #index = -1;
  #askedAt = 0;
  #isUp = false;
  #isAnswered = false;
  #cancel = (): void => undefined;

  constructor(
    line: Line,
    boards: readonly Board[],
    { period, silence }: { period: number; silence: number },
    rest: Rest,
  ) {
    this.#rest = rest;
    this.#line = line;
    this.#turns = boards.map((board) => ({ board, standing: 'unheard', missed: 0 }));
    this.#slot = period / boards.length;
    this.#mostMissed = silence / (REPLY_TIMEOUT + period);
    for (const board of boards) board.connected();
    this.#askNext();
  }

  receive(bytes: Uint8Array): void {
    for (const frame of this.#decode(bytes)) {
      const turn = this.#turns.find(({ board }) => board.station.address === frame.address);
      // Some adapters also hear the host's own frames.
      if (!turn || frame.type !== 'state') continue;
      if (!this.#line.isCapture) this.#answered(turn, frame.sequence, frame.state);
      else if (frame.state.restarted) turn.board.restarted();
      else turn.board.read(frame.state);
    }
  }

  /** Ends the wait between an answer and the next question. */
  wake(): void {
    if (!this.#isAnswered) return;
    this.#cancel();
    this.#askNext();
  }

  #askNext(): void {
    this.#isAnswered = false;
    this.#index = (this.#index + 1) % this.#turns.length;
    const turn = this.#turns[this.#index] as Turn;
    const { station } = turn.board;
    // When all are silent, the line's own watchdog says so.
    if (this.#turns.some((other) => other !== turn && other.standing !== 'unheard' && other.missed === 0)) {
      if (turn.missed > this.#mostMissed) {
        throw new Error(`The board with address ${station.address} does not answer. Check its power and its address.`);
      }
    }
    if (this.#turns.some(({ standing }) => standing !== 'unheard')) turn.missed += 1;
    station.query(turn.standing === 'restarted');
    this.#askedAt = wallTime();
    this.#cancel = this.#line.after(Math.max(REPLY_TIMEOUT, this.#slot), () => this.#askNext());
  }

  #answered(turn: Turn, sequence: number, state: BoardState): void {
    const { board } = turn;
    const asked = board.station.match(sequence);
    if (!asked) return;
    turn.missed = 0;
    if (turn === this.#turns[this.#index]) {
      this.#cancel();
      this.#isAnswered = true;
      const slot = Math.max(this.#slot, this.#rest.period / this.#turns.length);
      this.#cancel = this.#line.after(Math.max(0, this.#askedAt + slot - wallTime()), () => this.#askNext());
    }
    turn.standing = state.restarted ? 'restarted' : 'ready';
    if (state.restarted) board.restarted();
    if (state.restarted && this.#isUp) {
      throw new Error(
        `The board with address ${board.station.address} has restarted. Check that its supply does not dip.`,
      );
    }
    if (this.#turns.some(({ standing }) => standing !== 'ready')) return;
    this.#isUp = true;
    for (const other of this.#turns) other.board.station.isEnabled = true;
    this.#line.alive();
    board.read(state, asked);
  }
}

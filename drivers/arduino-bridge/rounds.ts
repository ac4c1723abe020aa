import { wallTime } from '../../core/kernel/clock.ts';
import {
  type BridgeReply,
  type BridgeRequest,
  bridgeReplyDecoder,
  encodeBridgeRequest,
} from '../../protocols/arduino-bridge.ts';
import type { Line } from '../serial/line.ts';
import type { Reading } from './count-checker.ts';
import type { Probe } from './firmware.ts';

/** Seconds after which a round's answer is taken to be lost. */
const REPLY_TIMEOUT = 0.1;
const TIMEOUT_AFTER_CORRUPTION = 0.02;
/** This many lost rounds in a row may have been a restart. */
const SILENT_ROUNDS = 3;
/** Noise seldom costs this many rounds in a row, and a boot loader always does. */
const LOST_ROUNDS_OF_A_RESET = 2;
/** Time enough for one request and its reply at 57600 baud. */
const SECONDS_A_REQUEST = 0.002;
/** The board holds 64 bytes of requests. Past that it loses some, and runs the rest together as other commands. */
const COMMANDS_AHEAD = 2;
const ENCODERS: BridgeRequest = { type: 'encoders' };

interface Plan {
  readonly bootDelay: number;
  /** Seconds from one round to the next, for now. */
  period(): number;
  readonly probes?: readonly Probe[];
  readonly setUp: readonly BridgeRequest[];
  readonly reads: readonly BridgeRequest[];
  /** A sound reply has come that ends no round. */
  heard(): void;
  /** Several rounds in a row have had no answer, not even a late one. */
  wasDeaf(): void;
  /** `values` answer `reads`, unless one of them was lost. */
  answered(reading: Reading, values: readonly number[] | undefined): void;
}

interface Stage {
  readonly requests: readonly BridgeRequest[];
  readonly endsWith: BridgeReply['type'];
  /** What "Invalid Command" means at this stage. */
  readonly lacking?: string;
  /** What a reading of 1 means. */
  readonly ifHigh?: string;
}

/**
 * One connection's questions. A reply does not name its request, so each round ends with `e`, whose reply has a shape
 * of its own, and a round's numbers count only if all of them came. Commands go out in between: "OK" is not waited for.
 */
export class Rounds {
  readonly #line: Line;
  readonly #plan: Plan;
  readonly #decode = bridgeReplyDecoder(() => this.#askSoon());
  /** What is still to be done before the rounds proper. */
  readonly #stages: Stage[];
  #values: number[] = [];
  #isBooting: boolean;
  #isHurried = false;
  /** A round was asked for twice, and the second answer may be yet to come. */
  #isBehind = false;
  #unanswered = 0;
  /** Rounds before the last answer whose own answers have not come. A board that is only slow sends them all. */
  #lost = 0;
  #firstAskedAt = 0;
  #commandsSinceAsked = 0;
  #cancel: () => void;

  constructor(line: Line, plan: Plan) {
    this.#line = line;
    this.#plan = plan;
    const stages: Stage[] = [
      { requests: [{ type: 'baudRate' }], endsWith: 'number' },
      { requests: [{ type: 'speeds', values: [0, 0] }, ENCODERS], endsWith: 'counts', lacking: 'USE_BASE' },
      ...(plan.probes ?? []).map(
        ({ pin, ifHigh }): Stage => ({
          requests: [{ type: 'digitalRead', values: [pin] }],
          endsWith: 'number',
          ifHigh,
        }),
      ),
      { requests: [...plan.setUp, ENCODERS], endsWith: 'counts', lacking: 'USE_SERVOS' },
    ];
    this.#stages = line.isCapture ? [] : stages;
    // Opening the port restarts most Arduinos, and bytes that come too soon go to the boot loader.
    this.#isBooting = !line.isCapture;
    this.#cancel = line.after(plan.bootDelay, () => this.#ask());
  }

  receive(bytes: Uint8Array): void {
    for (const reply of this.#decode(bytes)) {
      const [stage] = this.#stages;
      if (this.#isBooting) continue;
      if (stage) this.#prepare(stage, reply);
      else if (reply.type === 'counts') this.#endRound(reply.left, reply.right);
      else this.#note(reply);
    }
  }

  /** Whether the board can take one more command, which is then counted. A round's answer shows that it has caught up. */
  admit(): boolean {
    if (this.#unanswered === 0 && !this.#isBehind) return true;
    return this.#commandsSinceAsked++ < (this.#unanswered === 1 ? COMMANDS_AHEAD : 1);
  }

  /** Ends the wait between two rounds. */
  wake(): void {
    if (this.#unanswered === 0 && !this.#isBehind && this.#stages.length === 0) this.#ask();
  }

  #ask(): void {
    if (this.#lost >= LOST_ROUNDS_OF_A_RESET) this.#plan.wasDeaf();
    this.#lost = 0;
    this.#cancel();
    this.#commandsSinceAsked = 0;
    this.#isBooting = false;
    this.#isHurried = false;
    if (this.#unanswered++ === 0) this.#firstAskedAt = wallTime();
    const requests = this.#stages[0]?.requests ?? [...this.#plan.reads, ENCODERS];
    // One by one, so that a stop can overtake those that still wait.
    for (const [index, request] of requests.entries()) {
      this.#line.write(encodeBridgeRequest(request), `request ${this.#stages.length}.${index}`);
    }
    this.#cancel = this.#line.after(REPLY_TIMEOUT + requests.length * SECONDS_A_REQUEST, () => this.#ask());
  }

  /** The damaged line may have been the round's answer, which is then not worth a long wait. */
  #askSoon(): void {
    if (this.#unanswered === 0 || this.#stages.length > 0 || this.#isHurried) return;
    this.#isHurried = true;
    this.#cancel();
    this.#cancel = this.#line.after(TIMEOUT_AFTER_CORRUPTION + this.#plan.reads.length * SECONDS_A_REQUEST, () => {
      this.#unanswered -= 1;
      this.#ask();
    });
  }

  #prepare({ endsWith, lacking, ifHigh }: Stage, reply: BridgeReply): void {
    const { type } = reply;
    if (ifHigh && reply.type === 'number' && reply.value === 1) throw new Error(ifHigh);
    if (type === 'invalid' && lacking) {
      throw new Error(`The bridge's firmware answers "Invalid Command". Build it with ${lacking} defined.`);
    }
    if (type !== endsWith) return;
    this.#stages.shift();
    this.#unanswered = 0;
    this.#ask();
  }

  #note(reply: BridgeReply): void {
    if (reply.type === 'number' && this.#values.length <= this.#plan.reads.length) this.#values.push(reply.value);
    // It is no noise, but it must not keep up a line on which the encoders go unanswered.
    if (this.#unanswered <= 1) this.#plan.heard();
  }

  #endRound(left: number, right: number): void {
    const { reads, period, answered } = this.#plan;
    const answeredAt = this.#line.isCapture ? Infinity : wallTime();
    const askedAt = this.#firstAskedAt;
    const values = this.#values.length === reads.length ? this.#values : undefined;
    const afterSilence = this.#unanswered > SILENT_ROUNDS;
    this.#values = [];
    this.#lost = Math.max(0, this.#lost + this.#unanswered - 1);
    this.#isBehind = this.#unanswered > 1 || this.#lost > 0;
    this.#unanswered = 0;
    this.#cancel();
    const wait = this.#isBehind ? REPLY_TIMEOUT : Math.max(0, askedAt + period() - answeredAt);
    this.#cancel = this.#line.after(wait, () => this.#ask());
    answered({ counts: [left, right], askedAt, answeredAt, afterSilence }, values);
  }
}

import { clamp } from '../../algorithms/numbers.ts';
import { wallTime } from '../../core/kernel/clock.ts';
import type { Body } from './packets.ts';

/** Asks whichever process runs as a robot to announce itself. It goes to that robot's own inbox. */
export const PROBE = 'marsupial.probe';
/** Seconds between two calls of `tick`. Waits are counted in ticks, so a stall of this process does not use them up. */
export const TICK = 0.25;
/** Seconds for which a process must be silent before another takes over its robot: `lostAfter`, within these. */
const [LEAST_SILENCE, LONGEST_SILENCE] = [3, 10];
/** Seconds without a tick after which this process may have been taken for dead. */
const FROZEN_AFTER = LEAST_SILENCE - 1;
/** Seconds in which a process finds its way back to a broker that is up. */
const RETURN_WITHIN = 1.5;

export interface ClaimOptions {
  readonly boot: string;
  readonly here: readonly string[];
  readonly lostAfter: number;
  /** Returns false if it could not be sent. */
  probe(robot: string): boolean;
  /** This process has been frozen. Nothing may run until it has `checked` whether another has taken its place. */
  suspend(checked: Promise<void>): void;
  /** Another process runs the robot. */
  lose(robot: string, wasHeld: boolean): void;
}

/**
 * One process's right to run its robots. A newcomer gives way to any process that is heard, and takes over from one
 * that is silent. Its term is then the higher, so the other gives way if it ever comes back.
 */
export class Claim {
  /** It waits for its uplink, probes for other processes, and holds the claim once its announcement has come back. */
  stage: 'waiting' | 'probing' | 'announced' | 'held' | 'lost' = 'waiting';
  /** Higher than any that it has heard of before it announced itself. The date stands in where none is on record. */
  term = Date.now();
  readonly #options: ClaimOptions;
  /** Those of its robots that another process may be running. */
  readonly #contested = new Set<string>();
  readonly #unechoed: Set<string>;
  readonly #outranked = new Set<string>();
  #ticksLeft = 0;
  #awakeAt = wallTime();
  #endCheck: (() => void) | undefined;

  constructor(options: ClaimOptions) {
    this.#options = options;
    this.#unechoed = new Set(options.here);
  }

  /** Whether it has said that it runs its robots, and has not given way. */
  get isAnnounced(): boolean {
    return this.stage === 'announced' || this.stage === 'held';
  }

  get isChecking(): boolean {
    return this.#endCheck !== undefined;
  }

  /** The uplink has answered. Its `record` of who runs is `partial` if it has only just come up. A mother has none. */
  begin(record: 'whole' | 'partial' | 'none'): void {
    const { here, lostAfter } = this.#options;
    if (this.stage !== 'waiting' && this.stage !== 'probing') return;
    const isContested = this.#contested.size > 0 || record === 'none';
    const silence = clamp(lostAfter, LEAST_SILENCE, LONGEST_SILENCE);
    this.#ticksLeft = (isContested ? silence : RETURN_WITHIN) / TICK;
    this.stage = isContested || record === 'partial' ? 'probing' : 'announced';
    if (!isContested) for (const robot of here) this.#contested.add(robot);
  }

  tick(): void {
    const { here, probe } = this.#options;
    this.noteWaking();
    if (this.#endCheck) {
      if (this.#ticksLeft-- > 0) probe(here[0] as string);
      else this.#endCheck();
    }
    if (this.stage !== 'probing') return;
    // Silence counts only while it could be answered.
    const isAsked = (this.#contested.size > 0 ? [...this.#contested] : here).every(probe);
    if (isAsked && this.#ticksLeft-- <= 0) this.stage = 'announced';
  }

  /** Call it before acting on anything. After a freeze it sends a probe, before whose echo any successor is heard. */
  noteWaking(): void {
    const { here, probe, suspend } = this.#options;
    const wasFrozen = wallTime() - this.#awakeAt > FROZEN_AFTER;
    this.#awakeAt = wallTime();
    if (!wasFrozen || this.stage !== 'held' || this.#unechoed.size > 0 || this.#endCheck) return;
    this.#ticksLeft = RETURN_WITHIN / TICK;
    suspend(
      new Promise((resolve) => {
        this.#endCheck = () => {
          this.#endCheck = undefined;
          resolve();
        };
      }),
    );
    probe(here[0] as string);
  }

  /** Takes the presence of one of its own robots, from any process. `isOld`: a broker had kept it. */
  hear({ from, boot, status, contract, term = 0 }: Body<'presence'>, isOld: boolean): void {
    if (boot === this.#options.boot) {
      this.#unechoed.delete(from);
      if (this.#unechoed.size === 0 && this.stage === 'announced') this.stage = 'held';
      return;
    }
    // A process gives its contract once it holds its claim.
    const isHolder = contract !== undefined;
    if (this.stage === 'held') {
      if (isHolder && (term > this.term || (term === this.term && boot < this.#options.boot))) this.#lose(from);
      return;
    }
    if (!this.isAnnounced) this.term = Math.max(this.term, term + 1);
    if (status !== 'running') return;
    if (isOld) this.#contested.add(from);
    // All hear a broker's messages in one order. So of two that announce at once, both know which was the first.
    else if (!isHolder && !this.#unechoed.has(from)) this.#outranked.add(boot);
    else if (isHolder || !this.#outranked.has(boot)) this.#lose(from);
  }

  /** Of two that probe at once, one gives way before either has announced itself. */
  hearProbe(robot: string, boot: string): void {
    if (this.stage === 'probing' && boot < this.#options.boot) this.#lose(robot);
  }

  /** A broker has sent its own probe back. */
  hearEcho(): void {
    this.#endCheck?.();
  }

  #lose(robot: string): void {
    if (this.stage === 'lost') return;
    const wasHeld = this.stage === 'held';
    this.stage = 'lost';
    this.#options.lose(robot, wasHeld);
    this.#endCheck?.();
  }
}

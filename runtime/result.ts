import type { Ending } from '../core/kernel/operator-command.ts';
import type { Data } from '../core/kernel/task.ts';
import { mapValues } from '../core/values/plain-data.ts';
import { parseMeasure } from '../core/values/units.ts';
import type { ContactReport } from '../core/world/expected-contacts.ts';
import type { Plan } from '../language/plan.ts';
import type { Site } from './site.ts';

export interface Transition {
  readonly t: number;
  readonly robot: string;
  readonly machine: string;
  /** Nested states are joined with dots. */
  readonly state: string;
}

/**
 * How a run ended.
 *
 * @example
 * const { status, reason, metrics }: RunResult = await startMission(mission).done;
 */
export interface RunResult extends Ending {
  readonly seed: number;
  /** On the run's own clock. */
  readonly seconds: number;
  /** Without the time that loading took. */
  readonly wallSeconds: number;
  /** What the world's referee and script have measured. */
  readonly metrics: Readonly<Record<string, number>>;
  /** What ran into what in the simulator, if anything did. */
  readonly contacts?: readonly ContactReport[];
  /** Each state that a machine entered, its first included. A long run keeps the last 100,000. */
  readonly transitions: readonly Transition[];
  /** The value that each param had, with quantities in SI units. */
  readonly params: Data;
}

/** What a run knows of itself when it is over. */
export type RunSummary = Ending & Pick<RunResult, 'seconds' | 'wallSeconds' | 'transitions'>;

/** The site's referee has the last word on a success. */
export function resultOf({ seed, params }: Plan, site: Pick<Site, 'verdict'>, summary: RunSummary): RunResult {
  const { status, reason, broken, seconds, wallSeconds, transitions } = summary;
  const { failure, metrics = {}, contacts } = site.verdict?.() ?? {};
  const ending: Ending =
    status === 'success' && failure
      ? { status: 'failure', reason: `referee: ${failure}` }
      : { status, ...(reason && { reason }), ...(broken !== undefined && { broken }) };
  const values = mapValues(params, inSI);
  return { ...ending, seed, seconds, wallSeconds, metrics, ...(contacts && { contacts }), transitions, params: values };
}

function inSI(value: unknown): unknown {
  const measure = typeof value === 'string' ? parseMeasure(value) : '';
  return typeof measure === 'string' ? value : measure.value;
}

const KEPT = 100_000;

/** The newest transitions of a run, in a ring whose size is fixed, so that a long run's memory does not grow. */
export class TransitionLog {
  readonly #times = new Float64Array(KEPT);
  readonly #stateNumbers = new Uint32Array(KEPT);
  readonly #states: Omit<Transition, 't'>[] = [];
  readonly #numbers = new Map<string, number>();
  #count = 0;

  add({ t, robot, machine, state }: Transition): void {
    const key = JSON.stringify([robot, machine, state]);
    const number = this.#numbers.get(key) ?? this.#states.push({ robot, machine, state }) - 1;
    this.#numbers.set(key, number);
    this.#times[this.#count % KEPT] = t;
    this.#stateNumbers[this.#count % KEPT] = number;
    this.#count += 1;
  }

  list(): Transition[] {
    const length = Math.min(this.#count, KEPT);
    return Array.from({ length }, (_, index) => {
      const slot = (this.#count - length + index) % KEPT;
      return { t: this.#times[slot], ...this.#states[this.#stateNumbers[slot] as number] } as Transition;
    });
  }
}

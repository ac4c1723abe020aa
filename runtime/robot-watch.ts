import type { Savepoint } from '../core/kernel/savepoint.ts';
import type { Data } from '../core/kernel/task.ts';
import type { Watch } from '../core/kernel/watch.ts';
import type { Reading } from '../language/situation.ts';
import { Variables } from '../language/variables.ts';

interface Hooks extends Pick<Watch, 'beforeStep'> {
  changed(): void;
}

/** What outlasts the part of the logic that it came from, and so cannot be learnt again after a restart. */
interface Saved {
  readonly finals: readonly [string, readonly string[]][];
  readonly values: Data;
}

/** Keeps as much of what one robot is doing as the properties read. */
export class RobotWatch implements Watch {
  /** False while its tree waits for its first tick, as for a sensor's first sample. */
  isUp = true;
  readonly beforeStep: () => void;
  readonly #changed: () => void;
  readonly #names: ReadonlySet<string>;
  /** A final state is held under its machine's name. */
  readonly #held = new Map<object | string, readonly string[]>();
  readonly #variables: Variables;

  constructor(readings: readonly Reading[], { changed, beforeStep }: Hooks, savepoint: Savepoint | undefined) {
    this.beforeStep = beforeStep;
    this.#changed = changed;
    this.#names = new Set(readings.map(({ name }) => name));
    this.#variables = new Variables(readings.flatMap(({ variable }) => variable ?? []));

    const { finals = [], values = {} } = savepoint?.recall<Saved>() ?? {};
    for (const [machine, states] of finals) this.#held.set(machine, states);
    this.#variables.values = values;
    savepoint?.keep(() => ({
      finals: [...this.#held].filter(([part]) => typeof part === 'string'),
      values: this.values,
    }));
  }

  get values(): Data {
    return this.#variables.values;
  }

  isIn(name: string): boolean {
    for (const names of this.#held.values()) if (names.includes(name)) return true;
    return false;
  }

  setUp(isUp: boolean): void {
    if (isUp === this.isUp) return;
    this.isUp = isUp;
    this.#changed();
  }

  hold(part: object | string, names: readonly string[]): void {
    const read = names.filter((name) => this.#names.has(name));
    if (read.length > 0) this.#held.set(part, read);
    else if (!this.#held.delete(part)) return;
    this.#changed();
  }

  holdFinal(machine: string, states: readonly string[]): void {
    this.hold(machine, states);
  }

  write(owner: string, read: (key: string) => unknown): void {
    if (this.#variables.write(owner, read)) this.#changed();
  }
}

import type { Observable } from 'rxjs';
import type { Pose } from '../values/pose.ts';

/** The progress of one part of a run and of all below it, as plain data. */
export interface Saved {
  readonly own?: unknown;
  /** What its task was started with. */
  readonly inputs?: Readonly<Record<string, unknown>> | undefined;
  readonly below?: Readonly<Record<string, Saved>> | undefined;
}

/** A tree that has been halted, and whose clean-ups still run. */
export interface Leftover {
  readonly tree: string;
  readonly path: string;
  readonly saved: Saved;
}

/** How steps help a reload find its moment. */
export interface Switching {
  /** Each tells of a step that a switch would cut off just now, if it would. */
  readonly risks: Set<() => string | undefined>;
  /** Completes when a step that could become such a risk may begin. A reload that is waiting goes first. */
  readonly turn$: Observable<never>;
  /** Whether the run is giving way. The next run owes its clean-ups. */
  readonly hasBegun: boolean;
}

/** What a robot's tasks share in a run with a checkpoint. */
export interface Keeping {
  /** Completes once the run's progress, as it stands at the end of this instant, is on the disk. Errors if it is not. */
  commit(): Observable<never>;
  /** It goes up whenever the base has moved uncounted, so counts from before and after cannot be compared. */
  odometryFrame(): number;
  /** Whether the devices are real, so that a restart has switched the outputs off. A simulated world stands still. */
  readonly hasRig: boolean;
  /** Where a person has said that the robot stands, as the run was resumed. */
  readonly placedAt?: Pose | undefined;
  /** The machines that an upgrade has changed since the checkpoint was saved. Their progress no longer fits them. */
  readonly upgraded?: ReadonlySet<string> | undefined;
  readonly switching: Switching;
  /** The names of the tasks that have been seen to run an at-most-once step, which their code does not show. */
  readonly onceTasks: Set<string>;
  /** Each gives its leftover, or nothing while its tree still runs. */
  readonly leftovers: Set<() => Leftover | undefined>;
}

/**
 * Where one part of a run leaves its progress for the checkpoint, and finds it again after a restart.
 *
 * A task that finds progress here takes it up as it is subscribed to, but acts only `soon` after. So it can be started
 * and halted in one go, which does nothing but set off the clean-ups that it owed.
 *
 * @example
 * const mine = savepoint.open('laps');
 * let laps = mine.recall<number>() ?? 0;
 * mine.keep(() => laps);
 */
export class Savepoint {
  inputs: Saved['inputs'];
  #before: unknown;
  /** Progress from before the restart stays in the checkpoint until its owner has come for it. */
  readonly #unclaimed: Map<string, Saved>;
  readonly #below = new Map<string, Savepoint>();
  #save: () => unknown = () => this.#before;
  #leave: (() => void) | undefined;
  #isClosed = false;

  constructor({ own, inputs, below = {} }: Saved = {}) {
    this.inputs = inputs;
    this.#before = own;
    this.#unclaimed = new Map(Object.entries(below));
  }

  get isClosed(): boolean {
    return this.#isClosed;
  }

  /** Whether all progress from before the restart has found its owner again. */
  get isTakenUp(): boolean {
    return this.#unclaimed.size === 0 && [...this.#below.values()].every((part) => part.isTakenUp);
  }

  /** What `keep` gave before the restart, if anything. */
  recall<Own>(): Own | undefined {
    return this.#before as Own | undefined;
  }

  /** Drops all progress from before the restart. */
  forget(): void {
    this.#before = undefined;
    this.#unclaimed.clear();
  }

  /** Drops the progress, here and below, that no owner has come for. */
  dropUnclaimed(): void {
    this.#unclaimed.clear();
    for (const part of this.#below.values()) part.dropUnclaimed();
  }

  /** The part that is open under this key. */
  at(key: string): Savepoint | undefined {
    return this.#below.get(key);
  }

  /** `save` is called at the end of an instant, and what it returns is copied at once. */
  keep(save: () => unknown): void {
    this.#save = save;
  }

  /** Whether progress from before the restart waits under this key. */
  holds(key: string | number): boolean {
    return this.#unclaimed.has(String(key));
  }

  /** The savepoint of a part below. Only the first to open a key gets its earlier progress, or else `otherwise`. */
  open(key: string | number, otherwise?: Saved): Savepoint {
    const name = String(key);
    const part = new Savepoint(this.#unclaimed.get(name) ?? otherwise);
    this.#unclaimed.delete(name);
    this.#below.set(name, part);
    part.#leave = () => this.#below.get(name) === part && this.#below.delete(name);
    return part;
  }

  /** Takes it out of the savepoint above. It can still be saved by itself. */
  close(): void {
    this.#isClosed = true;
    this.#leave?.();
  }

  save(): Saved {
    const below = [...this.#unclaimed, ...[...this.#below].map(([key, part]) => [key, part.save()] as const)];
    const { inputs } = this;
    return {
      own: this.#save(),
      ...(inputs && { inputs }),
      ...(below.length > 0 && { below: Object.fromEntries(below) }),
    };
  }
}

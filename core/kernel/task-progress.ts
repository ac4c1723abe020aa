import type { Pose } from '../values/pose.ts';
import type { Clock } from './clock.ts';
import { type Keeping, type Saved, Savepoint } from './savepoint.ts';

/** How a skill or a service keeps its own progress across a restart. In a run without a checkpoint it does nothing. */
export interface CheckpointTool {
  /** Whether it had begun before the run was cut off. */
  readonly isResumed: boolean;
  /** Whether the base has moved uncounted since that progress was kept. If not, odometry goes on from where it was. */
  readonly isOdometryLost: boolean;
  /** Where a person has said that the robot stands, as the run was resumed. */
  readonly placedAt: Pose | undefined;
  /** What `keep` gave last before the restart, if anything. In real time that can be a second old. */
  recall<Kept>(): Kept | undefined;
  /** `save` is called at each save from now on, and returns plain data. */
  keep(save: () => unknown): void;
}

export const NO_CHECKPOINT: CheckpointTool = {
  ...{ isResumed: false, isOdometryLost: false, placedAt: undefined },
  recall: () => undefined,
  keep: () => undefined,
};

interface Scope {
  readonly robot: { readonly clock: Clock };
  readonly keeping?: Keeping | undefined;
  readonly savepoint?: Savepoint | undefined;
  /** That of the skill that runs it. */
  readonly progress?: TaskProgress | undefined;
}

interface Child {
  readonly name: string;
  readonly saved: Saved;
}

interface State {
  began: number;
  /** Whether it, or a task that it ran, has begun something that must not happen twice. */
  isSpent: boolean;
  /** False while it waits for its turn. */
  hasBegun?: boolean;
  /** Whether it, or a task that it ran, has moved the base with nothing but odometry to go by. */
  hasMovedBlind?: boolean;
  /** Whether the mission has given it other inputs since, so that it starts from its top if it may start at all. */
  isEdited?: boolean;
  kept?: unknown;
  /** The `odometryFrame` in which that was kept. */
  frame?: number;
  /** The skills that it runs. */
  children?: readonly Child[];
}

const ifBegun = (state: State | undefined): State | undefined =>
  state?.hasBegun === false && !state.isSpent ? undefined : state;

/** What a checkpoint knows of one running skill, service or filter. */
export class TaskProgress {
  /** How it stood before the restart, if it had begun by then. */
  readonly before: Readonly<State> | undefined;
  readonly #scope: Scope;
  readonly #state: State;
  readonly #children = new Map<Savepoint, string>();
  #unclaimed: readonly Child[];
  #save: (() => unknown) | undefined;
  #isFirstStart = true;

  constructor(scope: Scope) {
    const saved = scope.savepoint?.recall<State>();
    this.before = ifBegun(saved);
    this.#scope = scope;
    this.#state = { ...(this.before ?? { began: scope.robot.clock.now(), isSpent: false, hasBegun: false }) };
    // A skill that keeps nothing starts from its top, where what its children had done does not apply.
    this.#unclaimed = this.before?.kept === undefined ? [] : (this.before.children ?? []);
    scope.savepoint?.keep((): State => {
      const running = [...this.#children].map(([savepoint, name]) => ({ name, saved: savepoint.save() }));
      const kept = this.#save ? this.#save() : this.#state.kept;
      return { ...this.#state, kept, children: [...this.#unclaimed, ...running] };
    });
  }

  /** What `before` would be after a restart now. */
  get present(): Readonly<State> | undefined {
    return ifBegun(this.#state);
  }

  /** Marks it, and each skill that runs it. */
  mark(flag: 'isSpent' | 'hasMovedBlind' | 'hasBegun'): void {
    this.#state[flag] = true;
    this.#scope.progress?.mark(flag);
  }

  /** Call it as the user's code starts. Only its first start carries on from before the restart. */
  begin(): { checkpoint: CheckpointTool; began: number | undefined } {
    const { keeping, robot } = this.#scope;
    const before = this.#isFirstStart && !this.before?.isEdited ? this.before : undefined;
    delete this.#state.isEdited;
    const frame = keeping?.odometryFrame() ?? 0;
    if (!before) [this.#state.began, this.#state.kept, this.#save] = [robot.clock.now(), undefined, undefined];
    this.#isFirstStart = false;
    this.mark('hasBegun');
    const checkpoint: CheckpointTool = {
      isResumed: before !== undefined,
      isOdometryLost: before !== undefined && (before.frame ?? 0) !== frame,
      placedAt: keeping?.placedAt,
      recall: <Kept>() => before?.kept as Kept | undefined,
      keep: (save) => {
        [this.#save, this.#state.frame] = [save, keeping?.odometryFrame() ?? 0];
      },
    };
    if (!before) this.#state.frame = frame;
    return { checkpoint, began: before?.began };
  }

  /** The savepoint of a skill that it runs. The one that was cut off carries on, if it is the first to drive again. */
  openChild(name: string, drives: boolean): Savepoint {
    const earlier = this.#unclaimed.find((child) => child.name === name);
    this.#unclaimed = drives && !earlier ? [] : this.#unclaimed.filter((child) => child !== earlier);
    const savepoint = new Savepoint(earlier?.saved);
    this.#children.set(savepoint, name);
    return savepoint;
  }

  closeChild(savepoint: Savepoint): void {
    this.#children.delete(savepoint);
  }
}

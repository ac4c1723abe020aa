import { concat, defer, EMPTY, merge, type Observable } from 'rxjs';
import { InputError, messageOf, startOf } from '../../core/files/problem.ts';
import { shellCommand } from '../../core/files/shell-command.ts';
import { type Keeping, Savepoint } from '../../core/kernel/savepoint.ts';
import { mapValues } from '../../core/values/plain-data.ts';
import type { Pose } from '../../core/values/pose.ts';
import type { Plan, PlanOptions } from '../../language/plan.ts';
import { secretsOf } from '../../language/plan-secrets.ts';
import { type CheckpointFile, openCheckpointFile } from '../../recording/checkpoint/file.ts';
import {
  type CheckpointContent,
  formatCheckpoint,
  type Identity,
  parseCheckpoint,
} from '../../recording/checkpoint/format.ts';
import type { StopNote } from '../../recording/checkpoint/marks.ts';
import type { RecordedCheckpoint } from '../../recording/header.ts';
import type { RunResult } from '../result.ts';
import { canWaitForDisk, type Site, type SiteContext } from '../site.ts';
import { identityOf, siteMismatch } from './identity.ts';
import { MessageKeeper } from './messages.ts';
import { ODOMETRY, OdometryKeeper, type SavedOdometry } from './odometry.ts';
import { type Placements, posesOf } from './placement.ts';
import { keptParams } from './released.ts';
import { Saver } from './saver.ts';
import { type Saving, withLoggedAnswers } from './saving.ts';
import { Switchover } from './switchover.ts';
import { type TakenUp, takeUp } from './take-up.ts';

export interface CheckpointOptions {
  readonly path: string;
  /** Carries on from the file if there is one. Without this, a file that is unfinished is refused. */
  readonly resume?: boolean | undefined;
  readonly at?: Placements | undefined;
  /** A stop that came in a team is then not refused at once, since the team's may have been cleared: see `join`. */
  readonly isInTeam?: boolean | undefined;
  /** Hears of a disk that fails, and of a value that cannot be saved as it is. The run goes on. */
  onWarning(message: string): void;
}

/** For a robot of which a checkpoint has no record. */
const MOVING: SavedOdometry = { frame: 0, isMoving: true, poses: {} };

/**
 * The checkpoint of one run. Give it to the run, which closes it. Each refusal is an `InputError`, and leaves the file
 * as it was.
 */
export class Checkpoint {
  /** Each part of the run opens its own savepoint in this one, once the plan is admitted. */
  savepoint = new Savepoint();
  /** If the mission has changed since the checkpoint was saved: what starts afresh, in sentences. */
  changes: readonly string[] | undefined;
  /** These three are there once the site is open. */
  saver: Saver | undefined;
  messages: MessageKeeper | undefined;
  switchover: Switchover | undefined;
  readonly #options: CheckpointOptions;
  readonly #file: CheckpointFile;
  readonly #before: CheckpointContent | undefined;
  readonly #odometries = new Map<string, OdometryKeeper>();
  #identity: Identity | undefined;
  #saving: Saving | undefined;
  #placed: ReadonlyMap<string, Pose> = new Map();
  #upgraded: TakenUp['upgraded'];
  #hasRig = false;
  #team: (() => StopNote['team']) | undefined;
  #isSuspended = false;
  #isHeld = false;
  #isClosed = false;

  constructor(options: CheckpointOptions, file: CheckpointFile = openCheckpointFile(options.path)) {
    this.#options = options;
    this.#file = file;
    try {
      if (!(options.isInTeam && file.marks?.stop?.team)) this.#refuseStop();
      this.#before = this.#read();
    } catch (error) {
      file.release();
      throw error;
    }
  }

  get realPath(): string | undefined {
    return this.#file.marks?.path;
  }

  get isResumed(): boolean {
    return this.#before !== undefined;
  }

  /** What a replay needs in order to begin where this run does. */
  get start(): RecordedCheckpoint {
    return { text: this.#before && formatCheckpoint(this.#before), at: this.#options.at };
  }

  /** The time on the run's clock at which it carries on. */
  get seconds(): number {
    return this.#before?.seconds ?? 0;
  }

  /** How the mission ended, if it has already. Nothing is run then. */
  get result(): RunResult | undefined {
    return this.#before?.result && { ...this.#before.result, transitions: [] };
  }

  /** A resumed run has the seed and the params that it was started with, whether or not they are given again. */
  settle({ seed, set }: Pick<PlanOptions, 'seed' | 'set'>): Pick<PlanOptions, 'seed' | 'set'> {
    const { mission } = this.#before ?? {};
    return mission ? { seed: seed ?? mission.seed, set: { ...keptParams(mission), ...set } } : { seed, set };
  }

  /** Returns the plan, unless the checkpoint's progress cannot be carried over to it. */
  admit(plan: Plan): Plan {
    this.#identity = identityOf(plan);
    const taken = this.#before ? takeUp(this.#before, plan, this.#identity) : {};
    if (typeof taken === 'string') throw this.#refusal(`${taken}.`);
    [this.changes, this.#upgraded] = [taken.changes, taken.upgraded];
    this.#placed = posesOf(this.#options.at ?? {}, plan);
    this.savepoint = new Savepoint(secretsOf(plan).ofMission.unseal(taken.progress));
    return plan;
  }

  /**
   * Call it when the team's broker holds no stop. `clearance` changes each time that a person clears the team's stop,
   * which then clears this checkpoint's too.
   */
  join(name: string, clearance: () => string | undefined): void {
    this.#team = () => ({ name, clearance: clearance() });
    const { marks } = this.#file;
    const before = marks?.stop?.team;
    if (before?.name === name && clearance() !== undefined && clearance() !== before.clearance) marks?.clearStop();
    this.#refuseStop();
  }

  /** Starts to save. Nothing has moved yet. Returns the robots' devices, whose odometry goes on from the checkpoint's. */
  attach({ robots, isReal = false, isUnbroken, truth, saving }: Site, context: SiteContext): Site['robots'] {
    const site = { robots: [...robots.keys()], isReal, hasRig: Boolean(context.plan.rig) };
    const about = { mission: this.#identity as Identity, site };
    const mismatch = this.#before && siteMismatch(this.#before, about);
    if (mismatch) throw this.#refusal(`${mismatch}.`);
    // An earlier run's result must not pass for this one's, should this one end before its first save.
    if (!this.#before) this.#file.remove?.();
    const canWait = canWaitForDisk({ isReal }, context);
    const saver = new Saver({ ...this.#options, context, file: this.#file, savepoint: this.savepoint, about, canWait });
    this.saver = saver;
    this.#saving = saving ?? (canWait ? saver : withLoggedAnswers(saver, context.log));
    const save = (then: () => void): void => this.#saving?.saveNow(then);
    const switching = new Switchover(context, saver, about.mission);
    this.switchover = switching;
    this.messages = new MessageKeeper({ clock: context.queue, savepoint: this.savepoint, save, switching });
    if (this.#isSuspended) this.saver.suspend();
    this.#hasRig = site.hasRig && !isUnbroken;
    // These open all their parts as the run begins. What is left is of devices, people or rules that are gone.
    if (this.changes)
      context.queue.after(0, () => {
        for (const part of ['site', 'monitor']) (this.savepoint.at(part) ?? this.savepoint.open(part)).dropUnclaimed();
      });
    // A base's wait is not the logic's, and a replay has no base to hold back.
    const commit = (): Observable<never> => (saving ? EMPTY : saver.commit());
    // A world that is simulated in this process is itself in the checkpoint.
    return site.hasRig || (isReal && !truth) ? this.#keepOdometry(robots, commit, context) : robots;
  }

  /** What one robot's tasks share. Nothing, until the site is open. */
  keepingOf(robot: string): Omit<Keeping, 'onceTasks'> | undefined {
    const [saving, switching] = [this.#saving, this.switchover];
    const odometryFrame = (): number => this.#odometries.get(robot)?.frame ?? 0;
    const about = { hasRig: this.#hasRig, placedAt: this.#placed.get(robot), upgraded: this.#upgraded, odometryFrame };
    return saving && switching && { ...about, switching, commit: () => saving.commit(), leftovers: new Set() };
  }

  /** Whether the last save before the restart found the robot standing, or its world has stood still since. */
  wasAtRest(robot: string): boolean {
    return this.#odometries.get(robot)?.wasMoving !== true;
  }

  /** After a suspension the wheels coast. Completes once the checkpoint knows where to. */
  readonly atRest$: Observable<never> = defer(() => {
    if (!this.#isSuspended || this.#odometries.size === 0) return EMPTY;
    const amend$ = defer(() => {
      this.saver?.amend(ODOMETRY, { own: this.#saveOdometry() });
      return EMPTY;
    });
    return concat(merge(...[...this.#odometries.values()].map((it) => it.untilAtRest())), amend$);
  });

  /** Saves nothing more, so that a person can mend what has kept the run from resuming, and try again. */
  abandon(): void {
    this.#isSuspended = true;
    this.saver?.abandon();
  }

  /** Saves once more, and then leaves the file unfinished, however the run ends. */
  suspend(): void {
    this.#isSuspended = true;
    this.saver?.suspend();
  }

  /** After `suspend`: no run may use the file until a person has cleared this stop. */
  hold(reason: string): void {
    if (this.#isHeld || this.#isClosed || this.result) return;
    this.#isHeld = true;
    if (this.#file.marks?.markStopped({ reason, team: this.#team?.() }) !== false) return;
    const { path, onWarning } = this.#options;
    onWarning(`The emergency stop cannot be saved beside ${path}. See that nothing restarts the run.`);
  }

  /** However the run ends, the file can be resumed as it is. */
  get isResumable(): boolean {
    return this.#isSuspended && !this.#isHeld;
  }

  /** The run has been stopped, and its checkpoint waits to be cleared. */
  get isHeld(): boolean {
    return this.#isHeld;
  }

  /** Runs the mission unless it has ended already, and then marks the file as finished and lets go of it. */
  async around(run: () => Promise<RunResult>): Promise<RunResult> {
    let { result } = this;
    try {
      result ??= await run();
      return result;
    } finally {
      this.#isClosed = true;
      await (this.saver?.close(result) ?? this.release());
    }
  }

  /** For when no run is started after all. */
  release(): void {
    this.#file.release();
  }

  #keepOdometry(
    robots: Site['robots'],
    commit: Saving['commit'],
    { plan, queue: clock, abort }: SiteContext,
  ): Site['robots'] {
    const savepoint = this.savepoint.open(ODOMETRY);
    const saved = savepoint.recall<Record<string, SavedOdometry>>();
    savepoint.keep(() => this.#saveOdometry());
    const fail = (error: unknown): void =>
      abort({ status: 'failure', reason: `an actuator has refused: ${messageOf(error)}` });
    const fitted = [...robots].map(([robot, devices]) => {
      const last = saved?.[robot] ?? (this.isResumed ? MOVING : undefined);
      // A robot that has been put somewhere has moved uncounted too.
      const before = last && this.#placed.has(robot) ? { ...last, isMoving: true } : last;
      const keeper = new OdometryKeeper({ clock, kinds: plan.kinds, before, commit, fail });
      this.#odometries.set(robot, keeper);
      return [robot, mapValues(devices, (device, name) => keeper.fit(name, device))] as const;
    });
    return new Map(fitted);
  }

  #saveOdometry(): Record<string, SavedOdometry> {
    return Object.fromEntries([...this.#odometries].map(([robot, keeper]) => [robot, keeper.save()]));
  }

  #read(): CheckpointContent | undefined {
    const { path, resume } = this.#options;
    if (resume && this.#file.marks?.isBehind) {
      const why = 'The run went on after this checkpoint could last be saved, so a resume would repeat steps';
      const fix = `Put the robot and its work back as they were then, and run: ${clearingOf(path)}`;
      throw this.#refusal(`${why}, from where the robot no longer is. ${fix}`);
    }
    const text = this.#file.read();
    // An empty file, as mktemp makes, may be written over. To a resume it is a checkpoint that has been lost.
    if (text === undefined || (text === '' && !resume)) return undefined;
    const content = parseCheckpoint(text, path);
    if (resume) return content;
    const { mission, seconds, result } = content;
    if (result) return undefined;
    const where = `"${mission.name}" is unfinished here, ${seconds.toFixed(1)} s into its run`;
    throw this.#refusal(`${where}. Add --resume to carry on, or name another file to start over.`);
  }

  #refuseStop(): void {
    const { path } = this.#options;
    const stop = this.#file.marks?.stop;
    if (!stop) return;
    const fix = `Once it is safe for the robot to move, run: ${clearingOf(path)}`;
    throw this.#refusal(`Its run was stopped (${stop.reason}), and nobody has cleared that. ${fix}`);
  }

  #refusal(why: string): InputError {
    return InputError.at(startOf(this.#options.path), why);
  }
}

/** The command that clears a checkpoint's stop, as a shell takes it. */
export const clearingOf = (path: string): string =>
  shellCommand(['marsupial', 'stop', '--clear', '--checkpoint', path]);

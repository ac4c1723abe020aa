import type { Observable } from 'rxjs';
import type { InspectionEvent, Observer } from 'xstate';
import type { RunEvent } from '../core/kernel/event-log.ts';
import type { ControlState, OperatorCommand } from '../core/kernel/operator-command.ts';
import { parsePort } from '../core/values/ports.ts';
import type { Pose } from '../core/values/pose.ts';
import { duration } from '../core/values/quantities.ts';
import type { Mission } from '../language/load-mission.ts';
import type { Variation } from '../language/params.ts';
import type { Rig } from '../language/rig/plan.ts';
import type { BlackBox } from '../recording/black-box.ts';
import { parseBudget } from '../recording/budget.ts';
import type { CheckpointFile } from '../recording/checkpoint/file.ts';
import { Checkpoint, type CheckpointOptions } from './checkpoint/checkpoint.ts';
import { checkOutputs, outputsOfRun } from './output-files.ts';
import { Recorder, type RecorderOptions } from './recorder.ts';
import type { RunResult } from './result.ts';
import { Run, type RunOptions } from './run.ts';

/**
 * How `startMission` runs a mission.
 *
 * @example
 * startMission(mission, { seed: 7, record: 'run.mcap', recordBudget: '2 GB' });
 */
export interface StartOptions extends Variation {
  /** Real devices, in place of those of the robots' models. */
  readonly rig?: Rig | undefined;
  /** Seconds of the mission per second of the wall clock: 1 is real time. By default it runs as fast as it can. */
  readonly speed?: number | undefined;
  /** Ends an endless mission as a success after this long, in seconds or as in `'8 h'`, unless a referee objects. */
  readonly for?: number | string | undefined;
  /** Puts the simulator's true poses among the events, as `truth`, this many times a second. */
  readonly truthRate?: number | undefined;
  /** Hears XState's inspection events from every machine. */
  readonly inspect?: Observer<InspectionEvent> | ((event: InspectionEvent) => void) | undefined;
  /** The path of an MCAP file to record the run in. */
  readonly record?: string | undefined;
  /** The most that recordings of that name may take, in bytes or as in `'2 GB'`. The oldest files go first. */
  readonly recordBudget?: number | string | undefined;
  /** The path of a file to keep the run's progress in. */
  readonly checkpoint?: string | undefined;
  /** Carries on from the checkpoint, or starts if there is none yet. */
  readonly resume?: boolean | undefined;
  /** With `resume`: where robots stand now, as a place or `{ x, y, heading }` by robot. */
  readonly at?: Readonly<Record<string, string | Pose>> | undefined;
}

/** @internal What the commands, trials and replays need beyond `StartOptions`. */
export interface InternalOptions
  extends Pick<RunOptions, 'ticks' | 'lasting' | 'isOpenEnded' | 'site' | 'setUp'>,
    Pick<RecorderOptions, 'stubs' | 'onOtherFile'>,
    Partial<Pick<CheckpointOptions, 'isInTeam' | 'onWarning'>> {
  /** Records a run that has no `record`. */
  readonly blackBox?: BlackBox | undefined;
  /** In place of the file that `checkpoint` names. */
  readonly checkpointFile?: CheckpointFile | undefined;
}

/**
 * A mission under way.
 *
 * @example
 * const run: MissionRun = startMission(mission, { speed: 1 });
 * process.once('SIGINT', () => run.stop());
 */
export interface MissionRun {
  /** Everything that happens, in order. Nothing does before the code that started the mission next waits. */
  readonly events: Observable<RunEvent>;
  /** Resolves when it has ended and every actuator is stopped. A failed mission resolves too. */
  readonly done: Promise<RunResult>;
  /** Whether it is paused, its speed and its breakpoints: the present state at once, and then each change. */
  readonly control$: Observable<ControlState>;
  /** Does what the inspector's controls do. Each command becomes an `operator` event. Throws if it is malformed. */
  command(command: OperatorCommand): void;
  /** Gives a robot a message from `operator`. Its machines get it as an event, and its `receive` nodes as a message. */
  send(robot: string, event: string, data?: unknown): void;
  /** Holds the run's clock, and with it the simulated world. */
  pause(): void;
  resume(): void;
  /** Halts every robot, and lets wind-downs and `finally` branches finish. */
  stop(reason?: string): Promise<RunResult>;
  /**
   * Stops every actuator first, and for good. Clean-ups then get a second, and can move nothing. A checkpoint keeps its
   * progress, and is refused until `clearStop`.
   */
  emergencyStop(reason?: string): Promise<RunResult>;
  /** An emergency stop after which the checkpoint can be resumed without being cleared. */
  suspend(reason?: string): Promise<RunResult>;
}

/**
 * Starts one run of a mission. Throws an `InputError` if `set` does not suit it, or the checkpoint is refused.
 *
 * @example
 * const run = startMission(await loadMission('square'), { seed: 7, set: { side: '1.2 m' } });
 * run.events.subscribe((event) => event.type === 'state' && console.log(event.robot, event.state));
 * const { status, reason } = await run.done;
 */
export function startMission(mission: Mission, options?: StartOptions): MissionRun;
/** @internal */
export function startMission(mission: Pick<Mission, 'plan'>, options: StartOptions, internal: InternalOptions): Run;
export function startMission(
  mission: Pick<Mission, 'plan'>,
  options: StartOptions = {},
  internal: InternalOptions = {},
): Run {
  if (typeof mission?.plan !== 'function') throw new TypeError('startMission takes what loadMission resolves to.');
  const { record: path, recordBudget, speed, truthRate, inspect } = options;
  const {
    stubs,
    blackBox,
    checkpointFile,
    isInTeam,
    onOtherFile,
    onWarning = (message) => process.emitWarning(message),
    ...rest
  } = internal;
  if (recordBudget !== undefined && path === undefined) throw new TypeError('recordBudget needs a file to record in.');
  const budget = recordBudget === undefined ? undefined : parseBudget(recordBudget);
  const given = parsePort(duration.positive().optional(), options.for);
  if (!given.ok) throw new TypeError(`Bad "for". ${given.why}`);
  const lasting = rest.lasting ?? (given.value as number | undefined);
  if (!checkpointFile) checkOutputs(outputsOfRun(options));
  const to = path ?? blackBox;
  const recorder =
    to === undefined ? undefined : new Recorder({ to, budget, stubs, onOtherFile, onFailure: onWarning });
  const { checkpoint: file, resume, at, seed, set } = options;
  if (at && !resume) throw new TypeError('at says where a resumed robot stands, so it needs resume.');
  if (resume && file === undefined) throw new TypeError('resume needs a checkpoint to resume from.');
  const checkpoint =
    file === undefined ? undefined : new Checkpoint({ path: file, resume, at, isInTeam, onWarning }, checkpointFile);
  try {
    const plan = mission.plan({ ...options, ...checkpoint?.settle({ seed, set }) });
    return new Run(checkpoint?.admit(plan) ?? plan, {
      ...rest,
      lasting,
      speed,
      truthRate,
      inspect,
      recorder,
      checkpoint,
    });
  } catch (error) {
    checkpoint?.release();
    throw error;
  }
}

import type { Observable, SchedulerLike } from 'rxjs';
import type { FloorMap } from '../kernel/floor-map.ts';
import type { Step } from '../kernel/lifetime.ts';
import type { Random } from '../kernel/random.ts';
import type { Spot } from '../kernel/robot.ts';
import type { SharedThings } from '../kernel/sharing.ts';
import type { Task } from '../kernel/task.ts';
import type { CheckpointTool } from '../kernel/task-progress.ts';
import type { Ports, Values, Written } from '../values/ports.ts';
import type { BoxSize } from '../world/appearance.ts';
import type { Message } from './link.ts';

/**
 * What every skill, service and filter is given, beside its inputs and devices. All of it falls silent when it ends.
 *
 * @example
 * const pause = ({ clock }: Pick<Tools, 'clock'>) => clock.sleep(0.5);
 */
export interface Tools<Emits extends string = string> {
  /** The robot's name. */
  readonly robot: string;
  readonly clock: {
    /** Seconds since the run began. */
    now(): number;
    /** When it started. For a skill that starts again after a restart, when it did so first. */
    readonly began: number;
    sleep(seconds: number): Step<never>;
    /** Emits the time once per period. */
    every(seconds: number): Observable<number>;
    /** For RxJS's operators of time, which count in milliseconds. */
    readonly scheduler: SchedulerLike;
  };
  readonly link: {
    /** Sends a plain message, which may be lost. */
    send(to: string, event: string, data?: unknown): void;
    /** Sends a message that arrives once and in order, whether or not the step is awaited. It ends when that is confirmed. */
    sendConfirmed(to: string, event: string, data?: unknown): Step<never>;
    /** Asks another robot. The step gives the reply's data, or fails after `within` seconds: by default, 10. */
    request(to: string, event: string, data?: unknown, within?: number): Step<unknown>;
    /** Answers a message that is a request. */
    reply(request: Message, data?: unknown): void;
    /** Waits at a meeting point until the other robots have come to it too. */
    meet(point: string, among: readonly string[]): Step<never>;
    /** Messages as they arrive: all of them, or those of one event. */
    messages(event?: string): Observable<Message>;
  };
  /** Keeps its progress across a restart. */
  readonly checkpoint: CheckpointTool;
  /** Aborted when it ends, however that happens. */
  readonly signal: AbortSignal;
  /** Random numbers, from the run's seed. */
  readonly random: Random;
  /** The robot's own size, if it has a model. */
  readonly size: BoxSize | undefined;
  /** The mission's `map`, and the obstacles that this robot has marked on it. */
  readonly floorMap: FloorMap;
  /** The mission's `shared` things, if it has any. */
  readonly shared: SharedThings | undefined;
  /** A named place of the world or the rig. Throws if there is none. */
  place(name: string): Spot;
  /** An actuator's spec, and each command that reaches it from now on, whoever gives it. It takes no lease. */
  observe<Command = unknown, Spec = unknown>(
    actuator: string,
  ): { readonly spec: Spec; readonly commands$: Observable<Command> };
  /** Runs another task, which may drive what this one drives. The step ends once all in it has wound down. */
  run<Inputs extends Ports, Outputs extends Ports>(
    task: Task<Inputs, Outputs>,
    inputs?: Written<Inputs>,
  ): Step<Values<Outputs>>;
  /** Sends one of the events declared in `emits` to the machine that invoked it. */
  emit(event: Emits, data?: unknown): void;
  /** Puts a value on the event log, for plots and overlays. */
  report(name: string, value: unknown): void;
  /** Puts a line on the event log, for the operator. */
  log(text: string): void;
}

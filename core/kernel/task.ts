import { defer, Observable, type Subscription } from 'rxjs';
import type { InspectionEvent } from 'xstate';
import type { Message } from '../contracts/link.ts';
import type { Exchange } from '../contracts/talk.ts';
import { messageOf, type Place, type Problems } from '../files/problem.ts';
import { isRecord } from '../values/plain-data.ts';
import { anyPorts, type Ports, parsePorts } from '../values/ports.ts';
import type { Lease } from './actuator-slot.ts';
import type { Branch } from './branch.ts';
import type { Outcome } from './event-log.ts';
import type { Handover } from './handover.ts';
import type { Robot } from './robot.ts';
import type { Keeping, Savepoint } from './savepoint.ts';
import type { CheckpointTool, TaskProgress } from './task-progress.ts';
import type { Watch } from './watch.ts';

export type Data = Readonly<Record<string, unknown>>;

/**
 * A skill, a machine or a tree. It is started, and ends once: in success, in failure with a reason, or by a halt.
 * That is an observable's life: subscribing starts it, completion is success, an error is failure, and unsubscribing halts it.
 *
 * @example
 * const describe = ({ kind, name, summary }: Task) => `${kind} ${name}: ${summary}`;
 */
export interface Task<Inputs extends Ports = Ports, Outputs extends Ports = Ports> {
  readonly kind: 'skill' | 'machine' | 'tree';
  readonly name: string;
  readonly summary: string;
  readonly inputs: Inputs;
  readonly outputs: Outputs;
  /** Whether it must fail rather than start again, once it has been cut off. */
  readonly atMostOnce?: boolean;
  /** @internal Whether it takes inputs besides its ports, as a machine does that spreads them into its context. */
  readonly takesAnyInput?: boolean;
  /** @internal Its last value holds the outputs. Call it through `runTask`. */
  start(scope: TaskScope, inputs: Data): Observable<unknown>;
  /** @internal What it could use when it runs, given those of its inputs that are known beforehand. */
  outline(inputs: Data): Outline;
}

/** Where a task runs. */
export interface TaskScope {
  readonly robot: Robot;
  /** The way down to the task, as in `sequence/courier/delivering/go-to`. */
  readonly path: string;
  readonly handover: Handover;
  /** The run of the node, state or skill around the task. */
  readonly branch?: Branch | undefined;
  /** Under `keep-outputs`. */
  readonly keepsOutputs?: boolean | undefined;
  /** Under a step or a skill that `pushes`. */
  readonly pushes?: boolean | undefined;
  /** Under a step or a skill that `approaches`. */
  readonly approaches?: boolean | undefined;
  /** Whether it is started while another branch still runs, which the same tick may halt. */
  readonly isReplacing?: (() => boolean) | undefined;
  /** The tasks that machines can name. */
  readonly tasks: ReadonlyMap<string, Task>;
  /** Under a skill: its leases, by actuator, which are all that tasks below it may drive. */
  readonly leases?: ReadonlyMap<string, Lease> | undefined;
  /** Hears XState's inspection events from every machine. */
  readonly inspect?: ((event: InspectionEvent) => void) | undefined;
  /** In a run with invariants or rules that read this robot. What a skill or a service runs has none. */
  readonly watch?: Watch | undefined;
  /** Stops every robot and fails the run, whatever the tasks around this one would make of a failure. */
  readonly abort?: ((failure: TaskFailure) => void) | undefined;
  /** Under a machine: sends it an event. */
  readonly emit?: ((event: string, data?: unknown) => void) | undefined;
  /** For a machine that is part of the run itself: what it hears, in place of the robot's inbox. */
  readonly messages$?: Observable<Message> | undefined;
  /** In a run with a checkpoint. */
  readonly keeping?: Keeping | undefined;
  /** The task's own place in the checkpoint. A tree or a machine under a skill has none, and starts afresh. */
  readonly savepoint?: Savepoint | undefined;
  /** In a run with a checkpoint: that of the skill or service that this is part of, and the tool that its code gets. */
  readonly progress?: TaskProgress | undefined;
  readonly checkpoint?: CheckpointTool | undefined;
  /** Whether something that must not happen twice has begun, around the task or within the skill that it is part of. */
  readonly once?: { isSpent: boolean } | undefined;
  /** For a skill that a restart has cut off: when it first started. */
  readonly began?: number | undefined;
}

export interface DeviceNeed {
  readonly by: string;
  readonly use: 'reads' | 'may read' | 'drives' | 'limits';
  readonly role: string;
  /** The name of the device, if one was asked for. `null`: that is known only at run time. */
  readonly asked?: string | null | undefined;
}

/** What a task could use, for the checks that come before anything moves. */
export interface Outline {
  readonly place?: Place | undefined;
  readonly devices?: readonly DeviceNeed[];
  /** A skill's own `check`, which may return the commands that it will give, by role. */
  readonly check?:
    | { readonly by: string; readonly inputs: Data; readonly ports: Ports; run(context: never): unknown }
    | undefined;
  /** Whether a param rules it out of this run. */
  readonly isRuledOut?: boolean;
  /** Another task, or its name, with those of its inputs that are known. An input given but not known is `undefined`. */
  readonly call?: { readonly task: Task | string; readonly inputs: Data | undefined };
  /** Robots that it sends messages to. */
  readonly peers?: readonly string[];
  /** What it may say, and what it awaits. */
  readonly talks?: readonly Exchange[];
  /** Names that an expression reads and no node writes, which must be sensors. `keys` are those that are written. */
  readonly senses?: readonly {
    name: string;
    field?: string | undefined;
    isPlain?: boolean;
    keys: () => readonly string[];
  }[];
  /** Checks the units and types of the expression that reads them, given the schema of each field of each sensor. */
  checkSenses?(sensed: (sensor: string, field: string) => Ports[string] | undefined, problems: Problems): void;
  readonly parts?: readonly Outline[];
  /** Whether the parts can run at the same time. */
  readonly together?: boolean;
}

/**
 * Why a task failed: on which robot, at which node, and the cause.
 *
 * @example
 * try { await run(grab); } catch (error) { if (error instanceof TaskFailure) log(error.reason); }
 */
export class TaskFailure extends Error {
  override readonly name = 'TaskFailure';
  readonly robot: string;
  readonly path: string;
  readonly reason: string;

  constructor(robot: string, path: string, reason: string, options?: ErrorOptions) {
    super([robot, path, reason].filter(Boolean).join(': '), options);
    this.robot = robot;
    this.path = path;
    this.reason = reason;
  }

  /** @internal A failure from further down keeps its own place. */
  static from(error: unknown, { robot, path }: Pick<TaskScope, 'robot' | 'path'>): TaskFailure {
    return error instanceof TaskFailure ? error : new TaskFailure(robot.name, path, messageOf(error), { cause: error });
  }
}

export const joinPath = (...parts: string[]): string => parts.filter(Boolean).join('/');

/** Runs a task under the contract: inputs and outputs checked, one logged ending, and clean-up that cannot throw. */
export function runTask(task: Task, scope: TaskScope, inputs: Data = {}): Observable<Data> {
  const { robot, path } = scope;
  const about = { type: 'task', robot: robot.name, path, kind: task.kind, name: task.name } as const;

  return new Observable((subscriber) => {
    let running: Subscription | undefined;
    let ended = false;
    let result: unknown;

    const end = (phase: Outcome, failure?: TaskFailure): boolean => {
      if (ended) return false;
      ended = true;
      scope.savepoint?.close();
      safely(scope, () => running?.unsubscribe());
      robot.log.add(failure ? { ...about, phase, reason: failure.message } : { ...about, phase });
      return true;
    };
    const fail = (error: unknown): void => {
      const failure = TaskFailure.from(error, scope);
      if (end('failure', failure)) subscriber.error(failure);
    };
    const succeed = (): void => {
      let outputs: Data;
      try {
        outputs = outputsOf(task, result);
      } catch (error) {
        fail(error);
        return;
      }
      if (!end('success')) return;
      subscriber.next(outputs);
      subscriber.complete();
    };

    robot.log.add({ ...about, phase: 'started', inputs });
    running = defer(() => task.start(scope, parseInputs(task, inputs))).subscribe({
      next: (value) => {
        result = value;
      },
      error: fail,
      complete: succeed,
    });
    return () => end('halted');
  });
}

/** Throws on an input that is missing, unknown or wrong. */
export function parseInputs({ inputs: ports, takesAnyInput }: Task, given: Data): Data {
  return parsePorts(takesAnyInput ? { ...anyPorts(Object.keys(given)), ...ports } : ports, given, 'input');
}

function outputsOf({ outputs }: Task, result: unknown): Data {
  const declared = Object.keys(outputs).map((name) => [name, isRecord(result) ? result[name] : undefined]);
  return parsePorts(outputs, Object.fromEntries(declared), 'output');
}

/** Runs clean-up code. If it throws, that is logged and all else goes on. */
export function safely({ robot, path }: Pick<TaskScope, 'robot' | 'path'>, cleanUp: () => void): void {
  try {
    cleanUp();
  } catch (error) {
    const causes = error instanceof Object && 'errors' in error && Array.isArray(error.errors) ? error.errors : [error];
    robot.warn(path, `its clean-up threw: ${causes.map(messageOf).join('; ')}`);
  }
}

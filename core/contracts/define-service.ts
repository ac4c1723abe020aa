import { concat, defer, ignoreElements, NEVER, type Observable, type Observer, ReplaySubject, tap } from 'rxjs';
import type { Limit } from '../kernel/actuator-slot.ts';
import { perform } from '../kernel/perform.ts';
import type { Fitting, Robot } from '../kernel/robot.ts';
import type { Data, Outline, Task, TaskScope } from '../kernel/task.ts';
import { TaskProgress } from '../kernel/task-progress.ts';
import type { NoPorts, Ports } from '../values/ports.ts';
import { checkDeclaration, checkedRun, outlineOf, withRoles } from './declaration.ts';
import type { ActuatorRole, CheckContext, RolePorts, SensorRole, SkillContext } from './define-skill.ts';
import { chooseDevice } from './device.ts';
import type { Actuators, SensorOf } from './device-kinds.ts';
import type { Exchange } from './talk.ts';

/**
 * A service or a filter: it runs beside a robot's mission, from start to end. If it fails, so does the robot.
 *
 * @example
 * const safety: Companion[] = [stopAtBumper, speedLimit];
 */
export interface Companion<Inputs extends Ports = Ports> {
  readonly kind: 'service' | 'filter';
  readonly name: string;
  readonly summary: string;
  readonly inputs: Inputs;
  readonly reads: readonly string[];
  /** The sensor that a service publishes, or the kind of actuator that a filter limits. */
  readonly device: string;
  /** @internal A run awaits this before anything starts. */
  readonly prepare?: (() => Promise<void>) | undefined;
  /** @internal Puts its device in place, and returns its work. All companions attach before any is subscribed to. */
  attach(scope: TaskScope, inputs: Data): Observable<never>;
  /** @internal */
  outline(inputs: Data): Outline;
}

interface Declaration<
  Inputs extends Ports,
  Reads extends string,
  Value,
  MayRead extends string = never,
  Prepared = unknown,
> {
  readonly name: string;
  readonly summary: string;
  readonly inputs?: Inputs;
  readonly reads?: readonly Reads[];
  /** Sensors that it can do without. `run` gets those that the robot has. */
  readonly mayRead?: readonly MayRead[];
  /** What it says and awaits on the link. */
  talks?(inputs: Data): readonly Exchange[];
  /** Throws if it cannot work with these inputs and devices, as a skill's does. */
  check?(context: CheckContext<Inputs, Reads, never, MayRead>): void;
  /** Loads what is slow to load, such as a library, before a run opens its devices. `run` gets the result as `prepared`. */
  prepare?(): Promise<Prepared>;
  run(context: SkillContext<Inputs, Reads, never, never, MayRead> & Given<Prepared>): Observable<Value>;
}

interface Given<Prepared> {
  readonly prepared: Prepared;
  /** Whether a task or a condition reads what the service publishes. If none does, it may spare itself the work. */
  isRead(): boolean;
}

type SampleOf<Role> = SensorOf<Role> extends { samples$: Observable<infer Sample> } ? Sample : unknown;
type ParameterOf<Method> = Method extends (command: infer Command) => void ? Command : never;
type CommandOf<Role> = Role extends keyof Actuators ? ParameterOf<Actuators[Role][keyof Actuators[Role]]> : unknown;

/**
 * Declares a service, which publishes a stream that skills and conditions read like a sensor.
 *
 * @example
 * const mileage = defineService({
 *   name: 'mileage',
 *   summary: 'How far the robot is from its start.',
 *   reads: ['odometry'],
 *   publishes: 'trip',
 *   run: ({ odometry }) => odometry.samples$.pipe(map(({ x, y }) => ({ distance: Math.hypot(x, y) }))),
 * });
 */
export function defineService<
  Publishes extends SensorRole,
  Inputs extends Ports = NoPorts,
  Reads extends SensorRole = never,
  MayRead extends SensorRole = never,
  Prepared = undefined,
>(
  declaration: Declaration<Inputs, Reads, SampleOf<NoInfer<Publishes>>, MayRead, Prepared> & {
    readonly publishes: Publishes;
    /**
     * For a service whose samples can say `lost: true`. A skill that reads it and drives the base is then halted, and
     * this drives instead, with those of the service's inputs that it has too. That skill starts afresh at the next sample
     * that is not lost, and fails if this does.
     */
    readonly whileLost?: Task;
  },
): Companion<Inputs & RolePorts<Reads>> {
  const { publishes, whileLost: task } = declaration;
  return companion('service', publishes, declaration, (robot, inputs) => {
    const samples$ = new ReplaySubject<unknown>(1);
    robot.fit(publishes, { kind: publishes, samples$ });
    (robot.devices.get(publishes) as Fitting).whileLost = task && { task, inputs };
    // Its readers must not go on with its last sample, least of all in a clean-up.
    return { next: (sample) => samples$.next(sample), error: (error) => samples$.error(error) };
  });
}

/**
 * Declares a filter, which slows or vetoes what any skill commands. It emits a limit whenever the situation changes,
 * and the standing command passes through it again at once. Until its first limit, and if it fails, all is vetoed.
 *
 * @example
 * const stopAtBumper = defineFilter({
 *   name: 'stop-at-bumper',
 *   summary: 'Allows only reversing while the bumper is closed.',
 *   reads: ['switches'],
 *   limits: 'base',
 *   run: ({ switches }) =>
 *     switches.samples$.pipe(map(({ bumper }) => (twist) => (bumper && (twist.forward ?? 0) >= 0 ? undefined : twist))),
 * });
 */
export function defineFilter<
  Limits extends ActuatorRole,
  Inputs extends Ports = NoPorts,
  Reads extends SensorRole = never,
>(
  declaration: Declaration<Inputs, Reads, Limit<CommandOf<NoInfer<Limits>>>> & { readonly limits: Limits },
): Companion<Inputs & RolePorts<Reads>> {
  const { limits } = declaration;
  return companion('filter', limits, declaration, (robot) => {
    const choice = chooseDevice(robot.devices, limits);
    const slot = 'name' in choice ? robot.devices.get(choice.name)?.slot : undefined;
    if (!slot) throw new Error(`${robot.name} ${'why' in choice ? choice.why : `cannot drive its ${limits}.`}`);
    const key = {};
    const veto = (): void => slot.limit(key, () => undefined);
    veto();
    return { next: (limit) => slot.limit(key, limit as Limit), error: veto };
  });
}

function companion<Inputs extends Ports, Reads extends string, MayRead extends string>(
  kind: Companion['kind'],
  device: string,
  declaration: Declaration<Inputs, Reads, unknown, MayRead>,
  install: (robot: Robot, inputs: Data) => Omit<Observer<unknown>, 'complete'>,
): Companion<Inputs & RolePorts<Reads>> {
  const { name, summary, reads = [], mayRead = [] } = declaration;
  const needs = { reads, mayRead, drives: [], emits: [] };
  checkDeclaration(declaration, needs);
  const ports = withRoles(name, declaration.inputs, needs);
  let prepared: unknown;
  const prepare = async (): Promise<void> => {
    prepared = await declaration.prepare?.();
  };
  const checked = checkedRun(declaration);
  return {
    kind,
    name,
    summary,
    reads,
    device,
    inputs: ports as Inputs & RolePorts<Reads>,
    prepare: declaration.prepare && prepare,
    outline: (inputs) => outlineOf(declaration, ports, inputs),
    attach(scope, inputs) {
      const publish = install(scope.robot, inputs);
      const isRead = (): boolean => scope.robot.devices.get(device)?.isRead() ?? true;
      const run: typeof checked = (context) => checked(Object.assign(context, { prepared, isRead }));
      const progress = scope.keeping && new TaskProgress(scope);
      const work$ = defer(() =>
        perform({ scope: { ...scope, savepoint: undefined, progress, ...progress?.begin() }, needs, inputs, run }),
      );
      return concat(work$.pipe(tap(publish), ignoreElements()), NEVER);
    },
  };
}

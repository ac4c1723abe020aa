import { types } from 'node:util';
import { catchError, concat, defer, EMPTY, ignoreElements, type Observable, race, throwError } from 'rxjs';
import { z } from 'zod';
import { messageOf } from '../files/problem.ts';
import type { Needs, Tools } from '../kernel/activity.ts';
import type { Branch } from '../kernel/branch.ts';
import { elapsed } from '../kernel/clock.ts';
import { type Performance, perform } from '../kernel/perform.ts';
import { recordAsBegun, recordIfLasting, resumeSkill } from '../kernel/resume-skill.ts';
import type { Data, DeviceNeed, Outline, Task, TaskScope } from '../kernel/task.ts';
import { whileHolding } from '../kernel/watch.ts';
import { yieldBase } from '../kernel/yield-base.ts';
import { mapValues } from '../values/plain-data.ts';
import { type Ports, parsePort, type Values, type Written } from '../values/ports.ts';
import { duration } from '../values/quantities.ts';
import type { ActuatorOf, Actuators, SensorOf, Sensors } from './device-kinds.ts';
import { abortingIfBroken, checkEnding, type Ending, endingAs, notWithinTick, takesTime } from './endings.ts';
import type { Exchange } from './talk.ts';

export type NoPorts = Record<never, never>;
/** Any text will do; the known names are there for an editor to offer. */
export type SensorRole = keyof Sensors | (string & {});
export type ActuatorRole = keyof Actuators | (string & {});

/**
 * The argument of a skill's `run`: its inputs, what it reads and drives, and the tools. It types a function that skills share.
 *
 * @example
 * const frames = ({ camera }: SkillContext<{}, 'camera', never>) => camera.frames$;
 */
export type SkillContext<
  Inputs extends Ports,
  Reads extends string,
  Drives extends string,
  Emits extends string = never,
  MayRead extends string = never,
> = Tools<Emits> & { readonly inputs: Values<Inputs> } & { readonly [Role in Reads]: SensorOf<Role> } & {
  readonly [Role in Drives]: ActuatorOf<Role>;
} & { readonly [Role in MayRead]?: SensorOf<Role> };

/** What is known before the run: a task's inputs, and each device's `spec` and the `fields` of its samples. */
export type CheckContext<Inputs extends Ports, Reads extends string, Drives extends string, MayRead extends string> = {
  readonly inputs: Values<Inputs>;
} & { readonly [Role in Reads]: Known<SensorOf<Role>> } & { readonly [Role in Drives]: Known<ActuatorOf<Role>> } & {
  readonly [Role in MayRead]?: Known<SensorOf<Role>>;
};

type Known<Device> = Pick<Device, 'spec' & keyof Device> & { readonly fields?: readonly string[] | undefined };

type Result<Outputs extends Ports> = keyof Outputs extends never
  ? unknown
  : Written<Outputs> | PromiseLike<Written<Outputs>> | Observable<Written<Outputs>>;

export interface SkillDeclaration<
  Inputs extends Ports,
  Outputs extends Ports,
  Reads extends string,
  Drives extends string,
  Emits extends string,
  MayRead extends string = never,
> {
  readonly name: string;
  /** One sentence, for `marsupial list` and the reference. */
  readonly summary: string;
  readonly inputs?: Inputs;
  readonly outputs?: Outputs;
  /** The kinds of sensor that it reads. */
  readonly reads?: readonly Reads[];
  /** The kinds of sensor that it reads if the robot has them. Those that it lacks are `undefined`. */
  readonly mayRead?: readonly MayRead[];
  /** The kinds of actuator that it commands. It holds their leases while it runs. */
  readonly drives?: readonly Drives[];
  /** The events that it may send to a machine that invokes it. */
  readonly emits?: readonly Emits[];
  /** For what must not happen twice, such as dispensing: it fails if a restart or a `resumable` comes back to it. */
  readonly atMostOnce?: boolean;
  /** It may start again after a crash, though it commands an output or an actuator of your own, or moves by odometry. */
  readonly repeatable?: boolean;
  /** It may creep right up to what the robot's lidar sees, and drive where that is blind. */
  readonly approaches?: boolean;
  /** It may drive on against a closed bumper, and whatever the robot's lidar sees. */
  readonly pushes?: boolean;
  /**
   * When it ends, which `verify` counts on and a run enforces. It is `later` if it drives, winds down or has an `async`
   * run, and otherwise `any-time`. One that ends `later` or `never` starts only after what it replaces has stopped.
   */
  readonly ends?: Ending | ((inputs: Values<Inputs>) => Ending);
  /** With `false`, `verify` does not try its failure, and a run in which it fails is stopped. One that drives the base can always be blocked. */
  readonly canFail?: boolean;
  /** What it says and awaits on the link, given those of its inputs that are known before the run. */
  talks?(inputs: Data): readonly Exchange[];
  /** For `verify` to try in turn: every value that some outputs can take, given the inputs that are known, parsed. */
  choices?(inputs: Data): Readonly<Record<string, readonly unknown[] | undefined>>;
  /**
   * Throws if it cannot work with these inputs and devices. It is called before the run if the inputs that it reads are
   * known then, and again when it starts. It may return a command for each role, to have the device check that too.
   */
  check?(context: CheckContext<Inputs, Reads, Drives, MayRead>): unknown;
  /** Completing or returning is success, and the last value holds the outputs. An error is failure, with its message as the reason. */
  run(context: SkillContext<Inputs, Reads, Drives, Emits, MayRead>): Result<NoInfer<Outputs>>;
  /** Runs after a halt, before anything else may drive. It is cut off after `within`. */
  readonly windDown?: {
    readonly within: number | string;
    run(context: SkillContext<Inputs, Reads, Drives>): unknown;
  };
}

/** Each role is an input too, which names the device when a robot has several of that kind. */
export type RolePorts<Role extends string> = { readonly [Name in Role]: z.ZodOptional<z.ZodString> };

/**
 * What `defineSkill` makes.
 *
 * @example
 * const drivesWheels = (skill: Skill) => skill.drives.includes('base');
 */
export interface Skill<Inputs extends Ports = Ports, Outputs extends Ports = Ports>
  extends Task<Inputs, Outputs>,
    Needs {
  readonly kind: 'skill';
  /** As it was declared. */
  readonly choices?: SkillDeclaration<Ports, Ports, never, never, never>['choices'];
  /** When it ends, given its inputs, parsed. */
  ends(inputs: Data): Ending;
  readonly canFail: boolean;
  /** Whether it has a wind-down, which what follows a halt may have to wait for. */
  readonly windsDown: boolean;
}

/**
 * Declares a skill: a closed loop from sensors to actuators.
 *
 * @example
 * const creepToWall = defineSkill({
 *   name: 'creep-to-wall',
 *   summary: 'Drives forward until the bumper closes.',
 *   inputs: { pace: speed.default('5 cm/s') },
 *   reads: ['switches'],
 *   drives: ['base'],
 *   run({ inputs, switches, base }) {
 *     base.drive({ forward: inputs.pace });
 *     return switches.samples$.pipe(first((closed) => closed.bumper === true));
 *   },
 * });
 */
export function defineSkill<
  Inputs extends Ports = NoPorts,
  Outputs extends Ports = NoPorts,
  Reads extends SensorRole = never,
  Drives extends ActuatorRole = never,
  Emits extends string = never,
  MayRead extends SensorRole = never,
>(
  declaration: SkillDeclaration<Inputs, Outputs, Reads, Drives, Emits, MayRead>,
): Skill<Inputs & RolePorts<Reads | Drives | MayRead>, Outputs> {
  const { name, summary, outputs = {} as Outputs, reads = [], drives = [], emits = [], windDown } = declaration;
  const { atMostOnce = false, repeatable = false, pushes = false, mayRead = [], choices } = declaration;
  const { canFail: mayFail = true, approaches = false } = declaration;
  const needs = { reads, mayRead, drives, emits };
  checkDeclaration(declaration, needs);
  for (const [flag, value] of Object.entries({ atMostOnce, repeatable, approaches, pushes, canFail: mayFail }))
    if (typeof value !== 'boolean') throw new TypeError(`${name}: ${flag} is true or false.`);
  if (atMostOnce && repeatable) throw new TypeError(`${name} cannot be both atMostOnce and repeatable. Remove one.`);
  const ends = endsOf(declaration as SkillDeclaration<Ports, Ports, string, string, string>);
  const permits = pushes ? { pushes } : approaches && { approaches };
  const canFail = mayFail || drives.some((role) => role === 'base');
  const traits = { drives, repeatable, atMostOnce };
  const within = windDown && duration.parse(windDown.within);

  const ports = withRoles(name, declaration.inputs, needs);
  const run = checkedRun(declaration);

  const start = (scope: TaskScope, inputs: Data): Observable<unknown> => {
    const performance = { scope, needs, inputs, run };
    const afterHalt =
      windDown &&
      ((childrenDone$: Observable<never>, branch: Branch) =>
        concat(childrenDone$, boundedWindDown({ ...performance, run: windDown.run }, branch, within ?? 0)));
    const { handover, progress } = scope;
    const ending = ends(inputs);
    const held = { ...performance, afterHalt, hold: endingAs.bind(undefined, ending) };
    const performed$ = progress
      ? defer(() => perform({ ...held, scope: { ...scope, ...progress.begin() } }))
      : perform(held);
    const run$ = abortingIfBroken(performed$, canFail, scope);
    const turn$ = drives.length > 0 ? handover.turn$ : (takesTime(ending) || atMostOnce) && handover.turnOf(scope);
    const inTurn = (next$: Observable<unknown>) => (turn$ ? concat(turn$, next$) : next$);
    const recorded$ = atMostOnce ? recordAsBegun(scope) : recordIfLasting(traits, scope, inputs);
    const begun$ = recorded$ ? concat(recorded$, inTurn(run$)) : run$;
    const whole$ = inTurn(scope.watch && ending !== 'at-once' ? whileHolding(scope.watch, name, begun$) : begun$);
    return ending === 'at-once' || ending === 'any-time' ? whole$ : notWithinTick(whole$, scope.robot.clock);
  };

  return {
    kind: 'skill',
    name,
    summary,
    inputs: ports as Inputs & RolePorts<Reads | Drives | MayRead>,
    outputs,
    atMostOnce,
    ends,
    canFail,
    windsDown: windDown !== undefined,
    choices: choices && ((given) => choices(parseKnown(declaration.inputs ?? {}, given))),
    ...needs,
    outline: (inputs) => outlineOf(declaration, ports, inputs),
    start: (outer, inputs) =>
      resumeSkill(traits, permits ? { ...outer, ...permits } : outer, inputs, (scope) =>
        yieldBase(scope, needs, inputs, (inner) => start(inner, inputs)),
      ),
  };
}

function endsOf(declaration: SkillDeclaration<Ports, Ports, string, string, string>): Skill['ends'] {
  const { name, run, windDown, drives = [] } = declaration;
  const isAsync = types.isAsyncFunction(run);
  const { ends = isAsync || windDown || drives.length > 0 ? 'later' : 'any-time' } = declaration;
  if (typeof ends === 'function') return (inputs) => checkEnding(name, ends(inputs));
  if (isAsync && ends === 'at-once') throw new TypeError(`${name}: an async run cannot end at-once. Remove "async".`);
  checkEnding(name, ends);
  return () => ends;
}

/** An input that does not parse stays as it was written. */
const parseKnown = (ports: Ports, given: Data): Data =>
  mapValues(given, (value, name) => {
    const parsed = value === undefined ? undefined : ports[name] && parsePort(ports[name], value);
    return parsed?.ok ? parsed.value : value;
  });

function boundedWindDown(performance: Performance, branch: Branch, within: number): Observable<never> {
  const { robot, path } = performance.scope;
  const overrun$ = concat(
    elapsed(robot.clock, within),
    throwError(() => `it took more than ${within} s`),
  );
  const scope = { ...performance.scope, branch, emit: undefined, checkpoint: undefined, began: undefined };
  const windDown$ = perform({ ...performance, scope });
  return race(windDown$.pipe(ignoreElements()), overrun$).pipe(
    catchError((error) => {
      robot.warn(path, `its wind-down failed: ${messageOf(error)}`);
      return EMPTY;
    }),
  );
}

const TOOL_NAMES = [
  'inputs',
  'robot',
  'clock',
  'link',
  'signal',
  'random',
  'place',
  'run',
  'emit',
  'report',
  'log',
  'size',
  'floorMap',
];

export function checkName(name: unknown): void {
  if (typeof name !== 'string' || name === '') throw new TypeError('A declaration needs a name.');
}

/** Declarations also come from plain JavaScript, where no compiler has seen them. */
export function checkDeclaration(
  { name, run }: { name: unknown; run: unknown },
  { reads, mayRead = [], drives }: Needs,
): void {
  checkName(name);
  if (typeof run !== 'function') throw new TypeError(`${name} needs a run function.`);
  if (![reads, mayRead, drives].every(Array.isArray))
    throw new TypeError(`${name}: reads and drives are lists, as in ['base'].`);
  const clash = [...reads, ...mayRead, ...drives].find((role) => TOOL_NAMES.includes(role));
  if (clash) throw new TypeError(`${name}: a device cannot be called "${clash}", which run is given already.`);
}

export function withRoles(name: string, inputs: Ports = {}, { reads, mayRead = [], drives }: Needs): Ports {
  const ports = { ...inputs };
  for (const [input, port] of Object.entries(inputs)) {
    if (typeof port?.safeParse !== 'function')
      throw new TypeError(`${name}: the input "${input}" needs a schema, such as length or z.string().`);
  }
  for (const role of [...reads, ...mayRead, ...drives]) {
    if (Object.hasOwn(inputs, role))
      throw new TypeError(`${name}: "${role}" is both an input and a device. Rename the input.`);
    ports[role] = z.string().optional().describe(`Which ${role}, if the robot has several.`);
  }
  return ports;
}

type Declared = Partial<Needs> & {
  readonly name: string;
  readonly limits?: string;
  talks?(inputs: Data): readonly Exchange[];
  check?(context: never): unknown;
  run(context: never): unknown;
};

export const checkedRun =
  ({ check, run }: Declared): Performance['run'] =>
  (context) => {
    check?.(context);
    return run(context);
  };

export function outlineOf(declared: Declared, ports: Ports, inputs: Data): Outline {
  const { name: by, reads = [], mayRead = [], drives = [], limits, check } = declared;
  const needs = (use: DeviceNeed['use'], roles: readonly string[]): DeviceNeed[] =>
    roles.map((role) => {
      if (use === 'limits' || !Object.hasOwn(inputs, role)) return { by, use, role };
      return { by, use, role, asked: inputs[role] === undefined ? null : String(inputs[role]) };
    });
  return {
    devices: [
      ...needs('drives', drives),
      ...needs('limits', limits === undefined ? [] : [limits]),
      ...needs('reads', reads),
      ...needs('may read', mayRead),
    ],
    check: check && { by, inputs, ports, run: check },
    talks: declared.talks?.(inputs),
  };
}

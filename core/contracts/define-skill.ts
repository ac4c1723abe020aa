import { types } from 'node:util';
import type { Observable } from 'rxjs';
import type { z } from 'zod';
import type { Needs } from '../kernel/activity.ts';
import type { Data, Task } from '../kernel/task.ts';
import { mapValues } from '../values/plain-data.ts';
import type { NoPorts } from '../values/ports.ts';
import { type Ports, parsePort, type Values, type Written } from '../values/ports.ts';
import { duration } from '../values/quantities.ts';
import { checkDeclaration, checkedRun, outlineOf, withRoles } from './declaration.ts';
import type { ActuatorOf, Actuators, SensorOf, Sensors } from './device-kinds.ts';
import { checkEnding, type EndTiming } from './endings.ts';
import { startSkill } from './start-skill.ts';
import type { Exchange } from './talk.ts';
import type { Tools } from './tools.ts';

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

interface SkillDeclaration<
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
  readonly ends?: EndTiming | ((inputs: Values<Inputs>) => EndTiming);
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
  ends(inputs: Data): EndTiming;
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

  const ports = withRoles(name, declaration.inputs, needs);
  const skill = {
    ...{ name, needs, drives, repeatable, atMostOnce, canFail, ends },
    run: checkedRun(declaration),
    windDown: windDown && { run: windDown.run, within: duration.parse(windDown.within) },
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
    start: (scope, inputs) => startSkill(skill, permits ? { ...scope, ...permits } : scope, inputs),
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

import type { Observable } from 'rxjs';
import { z } from 'zod';
import type { Frame } from '../values/frame.ts';
import { isRequired, isSchema, type NoPorts, type Ports, type Values, type Written } from '../values/ports.ts';
import { duration } from '../values/quantities.ts';
import { definitionOf } from '../values/schema-definition.ts';
import type { Composition } from './composition.ts';
import type { DeviceSpec } from './device.ts';
import type { DeviceSimulation, SimulationContext } from './device-simulation.ts';

type Schema = Ports[string];
/** What may depend on a device's spec, as the names of its switches do. */
type BySpec<Spec, Value> = Value | ((spec: Spec) => Value);
export type SpecFrom<Name extends string, Spec extends Ports> = Readonly<{ kind: Name } & Values<Spec>>;
type ValueOf<Declared> = Declared extends Schema
  ? z.output<Declared>
  : Declared extends Ports
    ? Readonly<Values<Declared>>
    : never;

/** How a device keeps a command after its skill has ended, as a lamp or a relay does. */
export interface Latching {
  /** What it is given when the branch that set it is halted or fails, and at an emergency stop. */
  readonly safe: boolean | number | string;
  /** It holds a load, as a magnet does, so no halt or stop switches it. */
  readonly holdsLoad?: boolean | undefined;
  /** It may be given its value again after a replug or a restart. */
  readonly restore?: boolean | undefined;
}

/** `halt`: it ceases to move as soon as its skill ends. `hold`: it keeps to its last command, which is always safe. */
type Stop = 'halt' | 'hold' | Latching;

/** One device of one robot. */
export interface DeviceContext<Spec = unknown> {
  readonly robot: string;
  readonly name: string;
  readonly spec: Spec;
}

/** What the kernel and a rig must know of a kind. Each is false unless it is given. */
interface Traits {
  /** It gives a sample only when something changes. So silence is no fault, and a newer sample does not replace it. */
  readonly onChange?: boolean;
  /** Its samples tell how far the robot has moved, and not where it is. */
  readonly relative?: boolean;
  /** A command given twice does no more than once, so a skill that a crash has cut off may start again. */
  readonly idempotent?: boolean;
  /** Its command is a `Twist` that moves the robot. So bumpers and a rig's limits bear on it, and an operator can take it. */
  readonly movesRobot?: boolean;
  /** Its fields are contacts. One that is closed stops the base, if it or its device has "bump" in its name. */
  readonly contacts?: boolean;
  /** A model has at most one. */
  readonly single?: boolean;
  /** Only a service publishes it, so no model has it. */
  readonly fromService?: boolean;
}

interface Checks<Spec, Command> {
  /** Checks a spec within its model, whose devices are `devices`. `path` leads from the spec to what is wrong. */
  check?(context: {
    readonly spec: Spec;
    readonly devices: Readonly<Record<string, DeviceSpec>>;
    refuse(path: readonly string[], message: string): void;
    /** Refuses `name` unless the model has such a device of that kind. */
    expectDevice(path: readonly string[], kind: string, name: string | undefined): void;
  }): void;
  /** Says why it cannot be simulated among these robots and items, if it cannot. */
  checkInWorld?(context: DeviceContext<Spec> & { readonly bodies: readonly string[] }): string | false | undefined;
  /** Throws at a command that has the right form, but that this device cannot carry out. */
  checkCommand?(command: Command, context: DeviceContext<Spec>): void;
}

interface KindDeclaration<
  Name extends string,
  Spec extends Ports,
  Sample,
  Command,
  Verb extends string,
  Stops,
  State extends Ports,
  Errors extends Ports,
  Own extends Ports,
> extends Traits,
    Checks<NoInfer<SpecFrom<Name, Spec>>, NoInfer<ValueOf<Command>>> {
  /** Its name in models, drivers, `reads` and `drives`. */
  readonly kind: Name;
  /** One sentence, for `marsupial list` and the reference. */
  readonly summary: string;
  /** What a builder knows of one such device. A model or a driver gives it, and skills get a frozen copy. */
  readonly spec?: Spec;
  /**
   * The ways in which a simulated one may differ from its spec, each a number that is zero for no error. A model gives
   * their values or ranges, and only `simulate` sees them. The fields of a `z.object` are drawn separately.
   */
  readonly errors?: Errors;
  /** The fields of a sample, if it is a sensor. With `frames`, it gives pictures, and a new reader waits for the next. */
  readonly sample?: BySpec<NoInfer<SpecFrom<Name, Spec>>, Sample>;
  /** On a rig, it has failed once it has been silent for this long. */
  readonly staleAfter?: number | string;
  /** A schema or fields, if it is an actuator. Skills give quantities as numbers in SI units. */
  readonly command?: Command;
  /** The method by which a skill commands it. `command` always works too. */
  readonly verb?: Verb;
  /** What stopping means. An actuator must say. */
  readonly stop?: BySpec<NoInfer<SpecFrom<Name, Spec>>, Stops>;
  /**
   * The simulated device's own values, each with a default. A world's script can set them, and a checkpoint keeps them.
   * Without any, a script sets the fields of its samples.
   */
  readonly state?: BySpec<NoInfer<SpecFrom<Name, Spec>>, State>;
  /** Starts one simulated device. Without it, the device takes any command, and reports what a script has set. */
  simulate?(
    context: SimulationContext<NoInfer<SpecFrom<Name, Spec>>, NoInfer<Values<State>>, NoInfer<Values<Errors>>>,
  ): DeviceSimulation<NoInfer<Sample extends 'frames' ? Frame : ValueOf<Sample>>, NoInfer<ValueOf<Command>>>;
  /** How a rig makes one out of other devices, such as a board's pins and servos. */
  readonly composed?: Composition<
    Own,
    NoInfer<Omit<SpecFrom<Name, Spec>, keyof Own> & Values<Own>>,
    NoInfer<ValueOf<Sample>>,
    NoInfer<ValueOf<Command>>
  >;
}

/**
 * What `defineDevice` makes.
 *
 * @example
 * const kinds: DeviceKind[] = [loadCell, tagReader];
 */
export interface DeviceKind<Name extends string = string, Spec = unknown, Sensor = unknown, Handle = unknown>
  extends Traits {
  readonly kind: 'device';
  readonly name: Name;
  readonly summary: string;
  /** Reads a spec as a model has it, with its `kind`. */
  readonly spec: z.ZodType<Spec>;
  /** Only for the compiler: what a skill gets that reads it, and that drives it. */
  readonly types?: { readonly spec: Spec; readonly sensor: Sensor; readonly actuator: Handle };
  /** @internal Its simulation is trusted, and its repeated samples may be merged. */ readonly isShipped?: boolean;
  /** @internal */ readonly isSensor: boolean;
  /** @internal */ readonly isActuator: boolean;
  /** @internal */ readonly frames: boolean;
  /** @internal In seconds. */ readonly staleAfter: number | undefined;
  /** @internal */ readonly command: Schema | undefined;
  /** @internal */ readonly errors?: Ports;
  /** @internal */ readonly verb: string;
  /** @internal */ sampleOf(spec: unknown): Ports;
  /** @internal */ stateOf(spec: unknown): Ports | undefined;
  /** @internal What a world's script can set. */ settableOf(spec: unknown): Ports;
  /** @internal */ stopOf(spec: unknown): Stop | undefined;
  /** @internal */ readonly check: Checks<unknown, unknown>['check'];
  /** @internal */ readonly checkInWorld: Checks<unknown, unknown>['checkInWorld'];
  /** @internal */ readonly checkCommand: Checks<unknown, unknown>['checkCommand'];
  /** @internal */ readonly simulate: ((context: SimulationContext) => DeviceSimulation) | undefined;
  /** @internal */ readonly composed?: Composition;
}

/** The kinds that one mission knows, by name. */
export type DeviceKinds = ReadonlyMap<string, DeviceKind>;

type SensorHandle<Sample> = Sample extends 'frames'
  ? { readonly frames$: Observable<Frame> }
  : { readonly samples$: Observable<ValueOf<Sample>> };

/** A skill may leave out a field that has a default. */
type Given<Command> = Command extends Schema
  ? z.output<Command>
  : {
      readonly [Field in keyof Written<Extract<Command, Ports>>]: Values<Extract<Command, Ports>>[Field &
        keyof Values<Extract<Command, Ports>>];
    };

type ActuatorHandle<Command, Verb extends string, Stops> = [Command] extends [never]
  ? never
  : Record<
      Verb,
      Stops extends Latching
        ? (command: Given<Command>, options?: { keep?: boolean }) => void
        : (command: Given<Command>) => void
    >;

/**
 * Declares a kind of device, for models, drivers and skills to name. `Devices` gives it its types in skills.
 *
 * @example
 * const loadCell = defineDevice({
 *   kind: 'load-cell',
 *   summary: 'Weighs what lies on the deck.',
 *   spec: { noise: mass.default('5 g'), period: duration.default('0.1 s') },
 *   sample: { load: mass },
 *   simulate: ({ spec, body, random }) => ({
 *     period: spec.period,
 *     read: () => ({ load: body.carriedMass + random.normal(spec.noise) }),
 *   }),
 * });
 */
export function defineDevice<
  Name extends string,
  Spec extends Ports = NoPorts,
  Sample extends Ports | 'frames' = never,
  Command extends Ports | Schema = never,
  Verb extends string = 'command',
  Stops extends Stop = 'halt',
  State extends Ports = NoPorts,
  Errors extends Ports = NoPorts,
  Own extends Ports = NoPorts,
>(
  declaration: KindDeclaration<Name, Spec, Sample, Command, Verb, Stops, State, Errors, Own>,
): DeviceKind<Name, SpecFrom<Name, Spec>, SensorHandle<Sample>, ActuatorHandle<Command, Verb, Stops>>;
export function defineDevice(declaration: AnyDeclaration): DeviceKind {
  checkKind(declaration);
  const { kind: name, summary, spec, sample, command, verb = 'command', stop, state, staleAfter } = declaration;

  const silence = declaration.onChange ? Infinity : undefined;
  const sampleOf = (given: unknown): Ports => (sample === 'frames' ? {} : ((bySpec(sample, given) as Ports) ?? {}));
  return {
    ...declaration,
    ...{ kind: 'device', name, verb, sampleOf },
    spec: z.strictObject({ kind: z.literal(name).describe(summary), ...spec }),
    isSensor: sample !== undefined,
    isActuator: command !== undefined,
    frames: sample === 'frames',
    staleAfter: staleAfter === undefined ? silence : duration.parse(staleAfter),
    command: command && (isSchema(command) ? command : z.strictObject(command)),
    stateOf: (given) => bySpec(state, given),
    settableOf: (given) => bySpec(state, given) ?? sampleOf(given),
    stopOf: (given) => bySpec(stop, given),
  } as DeviceKind;
}

type AnyDeclaration = KindDeclaration<
  string,
  Ports,
  Ports | 'frames',
  Ports | Schema,
  string,
  Stop,
  Ports,
  Ports,
  Ports
>;

/** A driver may give a shipped kind no spec at all. */
const bySpec = <Value>(value: BySpec<never, Value>, spec: unknown): Value =>
  typeof value === 'function' ? (value as (spec: unknown) => Value)(spec ?? {}) : value;

/** Declarations also come from plain JavaScript, where no compiler has seen them. */
function checkKind({ kind, spec, errors, sample, command, verb, stop, state, composed }: AnyDeclaration): void {
  if (typeof kind !== 'string' || kind === '') throw new TypeError(`A device needs a kind, as in kind: 'load-cell'.`);
  const refuse = (message: string): never => {
    throw new TypeError(`${kind}: ${message}`);
  };
  if (!sample && !command) refuse('give it a "sample" if it is a sensor, and a "command" if it is an actuator.');
  if (composed && (typeof composed.parts !== 'function' || typeof composed.connect !== 'function'))
    refuse('its "composed" needs the functions "parts" and "connect".');
  const parts = {
    spec,
    errors,
    sample,
    state,
    settings: composed?.settings,
    command: isSchema(command) ? undefined : command,
  };
  for (const [part, ports] of Object.entries(parts)) {
    if (ports === undefined || ports === 'frames' || typeof ports === 'function') continue;
    if (typeof ports !== 'object' || isSchema(ports)) refuse(`write its ${part} as fields, as in { load: mass }.`);
    for (const [field, port] of Object.entries(ports))
      if (!isSchema(port)) refuse(`"${field}" of its ${part} needs a schema, such as length or z.string().`);
  }
  for (const [field, port] of Object.entries(typeof state === 'object' ? state : {}))
    if (isRequired(port)) refuse(`"${field}" of its state needs a default, as in z.boolean().default(false).`);
  for (const [field, port] of Object.entries(errors ?? {})) {
    if (Object.values(definitionOf(port).shape ?? { port }).some((part) => part.safeParse(0).data !== 0))
      refuse(`"${field}" of its errors must be a number that can be zero, such as length or ratio.`);
  }
  for (const field of ['kind', 'errors'])
    if (spec && field in spec) refuse(`its spec cannot have a field "${field}". Rename it.`);
  if (verb === 'spec' || verb?.endsWith('$')) refuse(`its verb cannot be "${verb}". Rename it.`);
  const isStop =
    typeof stop === 'object' ? /boolean|number|string/.test(typeof stop?.safe) : /^(halt|hold)$/.test(`${stop}`);
  if (command && !isStop && typeof stop !== 'function')
    refuse(`say what stopping means: stop: 'halt', stop: 'hold', or a safe value, as in stop: { safe: false }.`);
}

/** By its shape, since it may come from another copy of this package. */
export const isDeviceKind = (value: unknown): value is DeviceKind =>
  (value as DeviceKind | undefined)?.kind === 'device' && typeof (value as DeviceKind).sampleOf === 'function';

export const byName = (kinds: readonly DeviceKind[]): DeviceKinds => new Map(kinds.map((kind) => [kind.name, kind]));

/** The keys of a kind's spec, with `kind`. */
export const specPortsOf = ({ spec }: DeviceKind): Ports => definitionOf(spec).shape ?? {};

/** A driver may leave `safe` out of an output's spec. */
export function latchingOf(kind: DeviceKind | undefined, spec: unknown): Partial<Latching> | undefined {
  const stop = kind?.stopOf(spec);
  return typeof stop === 'object' ? stop : undefined;
}

/** Whether an actuator could be left running if the run's process died. */
export const mayRunOn = (kind: DeviceKind | undefined, spec: unknown): boolean =>
  kind?.stopOf(spec) !== 'hold' && !latchingOf(kind, spec)?.holdsLoad;

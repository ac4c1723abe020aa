import { z } from 'zod';
import { type DeviceKind, latchingOf } from '../core/contracts/define-device.ts';
import type { Actuator, Device, DeviceSpec } from '../core/contracts/device.ts';
import type { DeviceSimulation, SimulationContext } from '../core/contracts/device-simulation.ts';
import { checked, parseSample } from '../core/contracts/device-values.ts';
import { messageOf } from '../core/files/problem.ts';
import type { Clock } from '../core/kernel/clock.ts';
import type { Savepoint } from '../core/kernel/savepoint.ts';
import { copyData } from '../core/values/plain-data.ts';
import type { Ports } from '../core/values/ports.ts';
import type { Body } from './body.ts';
import type { MarkerErrors, Scene } from './camera/scene.ts';
import { Sampler } from './sampler.ts';
import { neededFields } from './script-entry.ts';
import type { Space } from './space.ts';
import type { World } from './world.ts';

/** The simulator's insides, for the standard kinds that move bodies or render them. */
export interface Engine {
  readonly world: World;
  readonly space: Space;
  readonly scene: Scene;
  readonly askew: MarkerErrors;
  /** This trial's light. */
  readonly brightness: number;
  readonly body: Body;
  /** For what outlasts a restart of the run, in a kind that has no `state`. */
  readonly savepoint: Savepoint | undefined;
}

declare module '../core/contracts/device-simulation.ts' {
  interface SimulationContext<Spec, State, Errors> {
    /** @internal */
    readonly engine: Engine;
  }
}

type Values = Record<string, unknown>;
type Context = Omit<SimulationContext<DeviceSpec>, 'state'> & { readonly clock: Clock };

const SET_BY_SCRIPT = 'set';

/** One device of one robot, as the simulator runs it. */
export class FittedDevice {
  readonly #simulation: DeviceSimulation;
  readonly act: DeviceSimulation['act'];
  readonly follow: DeviceSimulation['follow'];
  readonly sampler: Sampler | undefined;
  /** What the robot gets. */
  readonly device: Device;
  /** With what a script has set. */
  readonly #read: () => object | undefined;
  readonly #state: Values | undefined;
  readonly #savepoint: Savepoint | undefined;
  readonly #isOwn: boolean;
  /** The fields without which it has no sample, if it only reports what is set. */
  readonly #needed: string[];
  /** The fields of its samples that a script has set. */
  #overrides: Values | undefined;

  constructor(kind: DeviceKind, context: Context) {
    const { spec, clock, engine } = context;
    const ports = kind.stateOf(spec);
    this.#savepoint = engine.savepoint;
    this.#state = ports && keptState(ports, engine.savepoint);
    if (this.#state) engine.body.states.set(context.name, this.#state);
    if (engine.savepoint?.holds(SET_BY_SCRIPT)) this.#override({});
    const what = `${engine.body.name}'s simulated ${context.name}`;
    const start = (): DeviceSimulation => {
      const simulation = kind.simulate?.({ ...context, state: this.#state ?? {}, clock: { now: () => clock.now() } });
      if (kind.simulate) checkSimulation(simulation, kind, spec);
      return simulation ?? {};
    };
    this.#simulation = naming(what, start)();
    // Wrappers would be much of a swarm's cost, and the shipped kinds are plain closures that need none.
    const adopted = <Result>(method: ((seconds: number) => Result) | undefined) =>
      method && !kind.isShipped ? naming(what, method.bind(this.#simulation)) : method;
    this.act = adopted(this.#simulation.act);
    this.follow = adopted(this.#simulation.follow);

    const fields = kind.sampleOf(spec);
    const simulated = this.#simulation.read?.bind(this.#simulation);
    this.#isOwn = !kind.isShipped && !kind.frames;
    this.#needed = simulated ? [] : neededFields(fields, ports);
    const read =
      simulated && this.#isOwn ? this.#parsing(simulated, fields) : (simulated ?? this.#readWhatIsSet(fields));
    this.#read = naming(what, () => {
      const sample = read();
      const whole =
        this.#overrides && sample && !(sample instanceof Error) ? { ...sample, ...this.#overrides } : sample;
      return this.#simulation.period === undefined ? whole : copyData(whole);
    });
    const bare = kind.isShipped && !this.#overrides ? this.#simulation.read : undefined;
    this.sampler = kind.isSensor ? new Sampler(bare ?? this.#read, this.#simulation, clock) : undefined;
    this.device = {
      kind: kind.name,
      spec,
      samples$: this.sampler?.samples$.asObservable(),
      faults$: this.sampler?.faults$,
      actuator: kind.isActuator ? actuatorOf(kind, this.#simulation, context) : undefined,
      standby: this.#simulation.standby,
    };
  }

  /** Takes values from the world's script, which has parsed them by the kind's `settableOf`. */
  set(values: Values): void {
    if (this.sampler) this.sampler.read = this.#read;
    if (!this.#state) this.#override(values);
    else {
      Object.assign(this.#state, structuredClone(values));
      this.#simulation.onSet?.();
    }
    if (this.#isOwn && this.#missing() === undefined) this.sampler?.resend();
  }

  #override(values: Values): void {
    if (!this.#overrides) {
      const savepoint = this.#savepoint?.open(SET_BY_SCRIPT);
      savepoint?.keep(() => this.#overrides);
      this.#overrides = savepoint?.recall();
    }
    this.#overrides = { ...this.#overrides, ...values };
  }

  #parsing(read: () => object | undefined, fields: Ports): () => object | undefined {
    const schema = z.object(fields);
    return () => {
      const sample = read() ?? undefined;
      if (sample !== undefined) return sample instanceof Error ? sample : parseSample(schema, sample, 'simulation');
      // A tag that has gone and comes back is read again.
      this.sampler?.forget();
      return undefined;
    };
  }

  #missing(): string | undefined {
    return this.#needed.find((field) => !Object.hasOwn(this.#overrides ?? {}, field));
  }

  /** There is no sample until every field that is needed has a value. */
  #readWhatIsSet(fields: Ports): () => object | undefined {
    const defaults = defaultsOf(fields);
    return () => {
      const values = { ...defaults, ...this.#state, ...this.#overrides };
      const missing = this.#missing();
      if (missing !== undefined)
        return this.#overrides || this.#state
          ? new Error(`Nothing has set the "${missing}" of its sample.`)
          : undefined;
      return Object.fromEntries(Object.keys(fields).map((field) => [field, values[field]]));
    };
  }
}

/** A kind's simulation may be a user's code, so what it throws must say where. */
const naming =
  <Result>(what: string, work: (seconds: number) => Result) =>
  (seconds = 0): Result => {
    try {
      return work(seconds);
    } catch (cause) {
      throw new Error(`${what} has crashed: ${messageOf(cause)}`, { cause });
    }
  };

function checkSimulation(simulation: DeviceSimulation | undefined, kind: DeviceKind, spec: unknown): void {
  if (typeof simulation !== 'object')
    throw new TypeError('simulate must return an object, as in ({ read: () => ... }).');
  const { period = 1, latency = 0, command, stop } = simulation;
  if (!(period > 0 && latency >= 0)) throw new TypeError('its period and its latency are seconds, as in period: 0.1.');
  if (command && !stop && kind.stopOf(spec) === 'halt')
    throw new TypeError(`${kind.name} stops by 'halt', so its simulation needs a stop function.`);
}

const defaultsOf = (ports: Ports): Values =>
  Object.fromEntries(
    Object.entries(ports).flatMap(([name, port]) => {
      const { success, data } = port.safeParse(undefined);
      return success ? [[name, data]] : [];
    }),
  );

/** A checkpoint stores a state of one value as that value. */
function keptState(ports: Ports, savepoint: Savepoint | undefined): Values {
  const [first, ...others] = Object.keys(ports);
  const only = others.length === 0 ? first : undefined;
  const before = savepoint?.recall();
  const state = { ...defaultsOf(ports), ...(before === undefined ? {} : only ? { [only]: before } : before) } as Values;
  savepoint?.keep(() => (only ? state[only] : state));
  return state;
}

function actuatorOf(
  kind: DeviceKind,
  simulation: DeviceSimulation,
  { name, spec, engine: { body } }: Context,
): Actuator {
  const latching = latchingOf(kind, spec);
  if (latching) body.outputs.set(name, latching.safe as number | boolean);
  const obey = simulation.command?.bind(simulation) ?? (() => {});
  const latch = (value: unknown): void => {
    body.outputs.set(name, value as number | boolean);
    obey(value);
  };
  const command = latching ? latch : obey;
  const stop: Actuator['stop'] = (cause) => {
    if (latching && cause === 'emergency' && !latching.holdsLoad) command(latching.safe);
    simulation.stop?.(cause);
  };
  return checked({ command, stop }, kind, { robot: body.name, name, spec });
}

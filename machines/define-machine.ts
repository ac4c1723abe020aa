import { type AnyEventObject, type AnyStateMachine, createMachine, type MachineConfig } from 'xstate';
import { z } from 'zod';
import type { NoPorts } from '../core/contracts/define-skill.ts';
import type { Place } from '../core/files/problem.ts';
import type { Data, Outline, Task } from '../core/kernel/task.ts';
import { isRecord } from '../core/values/plain-data.ts';
import { type Ports, requiredPort, type Values } from '../core/values/ports.ts';
import { fillIn, referencesIn } from './references.ts';
import { type Call, runMachine } from './run-machine.ts';
import {
  type ConfigPath,
  type Found,
  type Invocation,
  invocationsOf,
  itemsOf,
  type StateConfig,
  sendsOf,
  statesOf,
} from './state-graph.ts';
import { exchangesOf, repliesOf } from './talk-actions.ts';

/** Past this many transitions for one event, a machine is taken to be in a circle. XState would spin for ever. */
const MOST_MICROSTEPS = 10_000;

type Implementation<Context, Result> = (args: { context: Context; event: AnyEventObject }, params: never) => Result;

interface MachineDeclaration<Inputs extends Ports, Outputs extends Ports> {
  /** One sentence, for `marsupial list` and the reference. */
  readonly summary?: string;
  /** They become the machine's context. Without them, each key of the context and each `$name` is an input. */
  readonly inputs?: Inputs;
  /** Checked against the machine's `output`. */
  readonly outputs?: Outputs;
  /** The robots whose messages reach it, by name or as `$input`. By default, all. */
  readonly listensTo?: readonly string[];
  /** XState's own configuration. Its `id` is the machine's name. */
  readonly config: Omit<MachineConfig<Values<Inputs> & Data, AnyEventObject>, 'context'> & {
    readonly id: string;
    readonly context?: Data | ((args: { input: Values<Inputs> }) => Data);
  };
  readonly guards?: Readonly<Record<string, Implementation<Values<Inputs> & Data, boolean>>>;
  readonly actions?: Readonly<Record<string, Implementation<Values<Inputs> & Data, unknown>>>;
  /** In milliseconds. */
  readonly delays?: Readonly<Record<string, number | Implementation<Values<Inputs> & Data, number>>>;
  /** XState actors of its own. Any other `src` names a skill, a tree or a machine. */
  readonly actors?: AnyStateMachine['implementations']['actors'];
  /** @internal Where a part of the configuration stands in its file. */
  readonly locate?: (path: ConfigPath) => Place;
}

/**
 * What `defineMachine` makes.
 *
 * @example
 * const statesOf = (machine: Machine) => Object.keys(machine.config.states ?? {});
 */
export interface Machine<Inputs extends Ports = Ports, Outputs extends Ports = Ports> extends Task<Inputs, Outputs> {
  readonly kind: 'machine';
  /** The configuration as it was written. */
  readonly config: StateConfig;
  /** The XState machine, still without the `send` action and the tasks that it invokes. */
  readonly logic: AnyStateMachine;
  readonly listensTo?: readonly string[] | undefined;
}

/**
 * Declares a state machine as a task. A state invokes a task by its name, the action `send` sends a message, and a
 * message arrives as the event `{ type, from, data }`. A top-level final state is success, unless tagged `failure`.
 *
 * @example
 * const courier = defineMachine({
 *   inputs: { boss: z.string() },
 *   config: {
 *     id: 'courier',
 *     initial: 'waiting',
 *     states: {
 *       waiting: { on: { go: 'driving' } },
 *       driving: { invoke: { src: 'drive', input: { distance: '2 m' }, onDone: 'arrived' } },
 *       arrived: { type: 'final', entry: { type: 'send', params: { to: '$boss', event: 'arrived' } } },
 *     },
 *   },
 * });
 */
export function defineMachine<Inputs extends Ports = NoPorts, Outputs extends Ports = NoPorts>(
  declaration: MachineDeclaration<Inputs, Outputs>,
): Machine<Inputs, Outputs> {
  const { guards = {}, actions = {}, delays = {}, actors = {}, listensTo, locate } = declaration;
  const config = declaration.config as StateConfig;
  const name = config.id;
  if (typeof name !== 'string' || name === '') throw new TypeError('A machine needs an id, which is its name.');

  const isTask = ({ src }: Invocation): boolean => typeof src === 'string' && !Object.hasOwn(actors, src);
  const contextOf = (args: { input: Data }): Data => ({
    ...(typeof config.context === 'function' ? config.context(args) : structuredClone(config.context)),
    ...args.input,
  });
  const logic = createMachine(
    { options: { maxIterations: MOST_MICROSTEPS }, ...withCalls(config, [], isTask), context: contextOf } as never,
    { guards, actions, delays, actors } as never,
  );
  const invoked = statesOf(config).flatMap(invocationsOf);
  const taskNames = [...new Set(invoked.flatMap(({ value }) => (isTask(value) ? [String(value.src)] : [])))];

  const outline = (state: Found<StateConfig>, known: Data): Outline => {
    const calls = invocationsOf(state)
      .filter(({ value }) => isTask(value))
      .map(({ value: { src, input = {} }, path }) => ({
        place: locate?.([...path, 'src']),
        call: { task: String(src), inputs: isRecord(input) ? (fillIn(input, known) as Data) : undefined },
      }));
    const sends = sendsOf(state).map(({ value, path }) => ({
      place: locate?.([...path, 'to']),
      peers: [fillIn(value.to, known)].filter((peer) => typeof peer === 'string'),
    }));
    const talks = exchangesOf(state, known, listensTo);
    const nested = Object.entries(state.value.states ?? {}).map(([key, value]) =>
      outline({ value, path: [...state.path, 'states', key] }, known),
    );
    return {
      together: true,
      parts: [...calls, ...sends, { peers: [], talks }, { together: state.value.type === 'parallel', parts: nested }],
    };
  };

  return {
    kind: 'machine',
    name,
    summary: declaration.summary ?? String(config.description ?? ''),
    inputs: declaration.inputs ?? (impliedInputs(config) as Inputs),
    outputs: declaration.outputs ?? ({} as Outputs),
    config,
    logic,
    listensTo,
    outline: (inputs) => outline({ value: config, path: [] }, inputs),
    start: (scope, inputs) => runMachine({ name, logic, taskNames, listensTo }, scope, inputs),
  };
}

/** Makes the input of each invoked task a `Call`, with its `$name`s filled in. */
function withCalls(
  state: StateConfig,
  names: readonly string[],
  isTask: (invocation: Invocation) => boolean,
): StateConfig {
  const invoke = itemsOf(state.invoke, []).map(({ value }) => {
    const { input = {} } = value;
    const call = (args: { context: Data }): Call => ({
      state: names.join('.'),
      inputs: typeof input === 'function' ? input(args) : (fillIn(input, args.context) as Data),
    });
    return isTask(value) ? { ...value, input: call } : value;
  });
  const nested = Object.entries(state.states ?? {}).map(([key, child]) => [
    key,
    withCalls(child, [...names, key], isTask),
  ]);
  return { ...state, invoke, ...(state.states && { states: Object.fromEntries(nested) }) };
}

function impliedInputs(config: StateConfig): Ports {
  const used = statesOf(config).flatMap((state) => [
    ...invocationsOf(state).map(({ value }) => value.input),
    ...sendsOf(state).map(({ value }) => value),
    ...repliesOf(state),
  ]);
  const inputs: Record<string, z.ZodType> = {};
  for (const name of referencesIn(used))
    inputs[name] = typeof config.context === 'function' ? z.unknown() : requiredPort;
  for (const name of Object.keys(config.context ?? {})) inputs[name] = z.unknown();
  return inputs;
}

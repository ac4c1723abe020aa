import type { AnyEventObject, AnyStateMachine, MachineConfig } from 'xstate';
import type { Place } from '../core/files/problem.ts';
import type { Data, Task } from '../core/kernel/task.ts';
import type { NoPorts, Ports, Values } from '../core/values/ports.ts';
import { inputsOf, outputsOf } from './machine-ports.ts';
import { outlineOf } from './outline.ts';
import { prepareLogic } from './prepare-logic.ts';
import { runMachine } from './run-machine.ts';
import type { ConfigPath, StateConfig } from './state-graph.ts';

type Implementation<Context, Result> = (args: { context: Context; event: AnyEventObject }, params: never) => Result;

interface MachineDeclaration<Inputs extends Ports, Outputs extends Ports> {
  /** One sentence, for `marsupial list` and the reference. */
  readonly summary?: string;
  /** They become the machine's context. Without them, each `$name` and what the context holds or reads is an input. */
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
  /** @internal Whether the port `output` holds all of XState's output. */
  readonly hasWholeOutput?: boolean;
  /** @internal Whether it is from a JSON or YAML file. */
  readonly isFromFile?: boolean;
}

/**
 * Declares a state machine as a task. A state invokes a task by its name, the action `send` sends a message, and a
 * message arrives as the event `{ ...data, type, from, data }`. A top-level final state is success, unless tagged `failure`.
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

  const implementations = { guards, actions, delays, actors };
  const { context, ...inputs } = inputsOf(config, implementations, declaration.inputs);
  const { output, ...outputs } = outputsOf(config, declaration.outputs);
  const logic = prepareLogic({ ...config, context, output }, implementations);
  return {
    kind: 'machine',
    name,
    summary: declaration.summary ?? String(config.description ?? ''),
    ...(inputs as typeof inputs & { inputs: Inputs }),
    ...(outputs as { outputs: Outputs }),
    config,
    logic,
    listensTo,
    isFromFile: locate !== undefined,
    outline: (known) => outlineOf({ config, implementations: logic.implementations }, { known, listensTo, locate }),
    start: (scope, given) => runMachine({ logic, listensTo }, scope, given),
  };
}

/** A machine that XState has made, as a task. `fallback` is its name if it has no id. */
export function adoptMachine({ config, implementations }: AnyStateMachine, fallback?: string): Machine {
  const id = config.id && config.id !== '(machine)' ? config.id : fallback;
  return defineMachine({ ...implementations, config: { ...config, id } } as never);
}

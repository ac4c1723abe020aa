import { z } from 'zod';
import type { Data, Task } from '../core/kernel/task.ts';
import { copyData, isRecord } from '../core/values/plain-data.ts';
import { anyPorts, type Ports, requiredPort } from '../core/values/ports.ts';
import type { Implementations } from './prepare-logic.ts';
import { anything, probeContext, probeKeys } from './probe.ts';
import { fillIn, referencesIn } from './references.ts';
import { scanContext, scanFirstEvent, scanNumbers } from './scan-code.ts';
import { sourceOf } from './sources.ts';
import { invocationsOf, repliesOf, type StateConfig, sendsOf, statesOf } from './state-graph.ts';

/** The ports of a zod object under `schemas`. Stately's editor writes JSON Schema there, which gives none. */
const schemaPorts = (config: StateConfig, key: 'input' | 'output'): Ports | undefined =>
  Object(config.schemas)[key]?.shape;

/** An input without a type stays as it is written, and "3 m" is neither more nor less than any number. */
const hasNoUnit = (value: unknown): boolean =>
  ![value].flat().some((item) => typeof item === 'string' && /^[-+]?[\d.]+\s*[\p{L}%°]\D*$/u.test(item));
const UNIT_REFUSED =
  'The machine computes with it, and does not say in which unit. Give a bare number, or declare it in "schemas".';

interface Inputs {
  readonly inputs: Ports;
  readonly takesAnyInput: boolean;
  /** XState's `context`, made from the inputs. */
  context(args: { input: Data }): Data;
}

/** A machine's inputs: those that are declared, or else its `$name`s and what it holds in its context or reads. */
export function inputsOf(config: StateConfig, implementations: Implementations, declared: Ports | undefined): Inputs {
  const { context: written = {} } = config;
  const isComputed = typeof written === 'function';
  const own = (args: { input: Data }): Data => (isComputed ? written(args) : copyData(written as Data));
  const overlaid = (args: { input: Data }): Data => ({ ...own(args), ...args.input });
  if (declared) return { inputs: declared, takesAnyInput: false, context: overlaid };
  const described = schemaPorts(config, 'input');
  if (described) return { inputs: described, takesAnyInput: false, context: isComputed ? own : overlaid };

  const { actors, ...functions } = implementations;
  const code = [{ ...config, context: undefined }, functions];
  const uses = [...(isComputed ? [probeContext(written as never, scanContext(code))] : []), scanFirstEvent(code)];
  const read = uses.flatMap((use) => use.read);
  const [named, held] = [referencesOf(config, actors), isComputed ? [] : Object.keys(Object(written))];
  const required = [...uses.flatMap((use) => use.required), ...(isComputed ? [] : named)];
  const numbers = scanNumbers([config, functions]);
  const portOf = (name: string): z.ZodType => {
    const port = required.includes(name) && !held.includes(name) ? requiredPort : z.unknown();
    return numbers.includes(name) ? port.refine(hasNoUnit, UNIT_REFUSED) : port;
  };
  // What the machine reads for itself, it puts into its context as it sees fit.
  const isDirect = (name: string): boolean => held.includes(name) || (named.includes(name) && !read.includes(name));
  return {
    inputs: Object.fromEntries([...read, ...named, ...held].map((name) => [name, portOf(name)])),
    takesAnyInput: uses.some((use) => use.takesAll),
    context: (args) => ({
      ...own(args),
      ...Object.fromEntries(Object.entries(args.input ?? {}).filter(([name]) => isDirect(name))),
    }),
  };
}

const referencesOf = (config: StateConfig, actors: Data | undefined): string[] =>
  statesOf(config).flatMap((state) => {
    const calls = invocationsOf(state).filter(({ value }) => sourceOf(value.src, actors).kind === 'task');
    const messages = [...sendsOf(state), ...repliesOf(state)];
    return referencesIn([calls.map(({ value }) => value.input), messages.map(({ value }) => value)]);
  });

interface Outputs {
  readonly outputs: Ports;
  /** Whether the port `output` holds all of XState's output. That may be any value, whereas a task gives a table. */
  readonly hasWholeOutput?: boolean;
  /** XState's `output`, which gives the table. */
  readonly output?: (args: { context: Data }) => unknown;
}

/** A machine's outputs: those that are declared, or else the keys of its `output`, and `output` for all of it. */
export function outputsOf(config: StateConfig, declared: Ports | undefined): Outputs {
  const { output: written } = config;
  const described = declared ?? schemaPorts(config, 'output');
  if (written === undefined) return { outputs: described ?? {} };
  const resolve = (args: { context: Data }): unknown =>
    typeof written === 'function' ? written(args) : fillIn(written, args.context);
  if (described) return { outputs: described, output: resolve };

  // It may pass on the context, or the output of a final state.
  const standIn = (keys: string[]): Data => Object.fromEntries(keys.map((key) => [key, anything()]));
  const event = { output: standIn(Object.values(config.states ?? {}).flatMap(({ output }) => probeKeys(output))) };
  // The empty context takes the other branch of a condition.
  const keys = [anything(), standIn(probeKeys(config.context)), {}].flatMap((context) =>
    probeKeys(written, { context, event }),
  );
  return {
    outputs: anyPorts([...keys, 'output']),
    hasWholeOutput: true,
    output(args) {
      const output = resolve(args);
      return { ...(isRecord(output) && output), output };
    },
  };
}

/** What a machine sees as `event.output` when a task has succeeded with these outputs. */
export const eventOutputOf = (task: Task, outputs: Data): unknown =>
  'hasWholeOutput' in task && task.hasWholeOutput ? outputs.output : outputs;

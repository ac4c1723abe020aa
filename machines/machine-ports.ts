import { z } from 'zod';
import type { Data, Task } from '../core/kernel/task.ts';
import { copyData, isRecord } from '../core/values/plain-data.ts';
import { anyPorts, type Ports, requiredPort } from '../core/values/ports.ts';
import { ANYTHING, probeContext, probeKeys } from './probe.ts';
import { fillIn, referencesIn } from './references.ts';
import { invocationsOf, type StateConfig, sendsOf, statesOf } from './state-graph.ts';
import { repliesOf } from './talk-actions.ts';

/** The ports of a zod object under `schemas`. Stately's editor writes JSON Schema there, which gives none. */
const schemaPorts = (config: StateConfig, key: 'input' | 'output'): Ports | undefined =>
  Object(config.schemas)[key]?.shape;

interface Inputs {
  readonly inputs: Ports;
  readonly takesAnyInput: boolean;
  /** XState's `context`, made from the inputs. */
  context(args: { input: Data }): Data;
}

/** A machine's inputs: those that are declared, or else its `$name`s and what its context holds or reads. */
export function inputsOf(config: StateConfig, declared: Ports | undefined): Inputs {
  const { context: written = {} } = config;
  const described = declared ?? schemaPorts(config, 'input');
  const named = referencesOf(config);
  if (typeof written !== 'function') {
    const required = Object.fromEntries(named.map((name) => [name, requiredPort]));
    const inputs = described ?? { ...required, ...anyPorts(Object.keys(Object(written))) };
    return { inputs, takesAnyInput: false, context: ({ input }) => ({ ...copyData(written as Data), ...input }) };
  }
  if (declared)
    return { inputs: declared, takesAnyInput: false, context: (args) => ({ ...written(args), ...args.input }) };
  if (described) return { inputs: described, takesAnyInput: false, context: written as Inputs['context'] };

  const { read, required, takesAll } = probeContext(written as never);
  const unread = named.filter((name) => !read.includes(name));
  const direct = (input: Data) => Object.entries(input).filter(([name]) => unread.includes(name));
  return {
    inputs: {
      ...Object.fromEntries(read.map((name) => [name, required.includes(name) ? requiredPort : z.unknown()])),
      ...anyPorts(unread),
    },
    takesAnyInput: takesAll,
    context: (args) => ({ ...written(args), ...Object.fromEntries(direct(args.input ?? {})) }),
  };
}

const referencesOf = (config: StateConfig): string[] =>
  referencesIn(
    statesOf(config).flatMap((state) => [
      ...invocationsOf(state).map(({ value }) => value.input),
      ...sendsOf(state).map(({ value }) => value),
      ...repliesOf(state),
    ]),
  );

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

  const standIn = (keys: string[]): Data => Object.fromEntries(keys.map((key) => [key, ANYTHING]));
  const keysOf = (of: unknown, args: Data): string[] => probeKeys(of, { input: ANYTHING, spawn: ANYTHING, ...args });
  const ofFinals = Object.values(config.states ?? {}).flatMap(({ output }) =>
    keysOf(output, { context: ANYTHING, event: ANYTHING }),
  );
  const keys = [ANYTHING, standIn(keysOf(config.context, {}))].flatMap((context) =>
    keysOf(written, { context, event: { output: standIn(ofFinals) } }),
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

import { createMachine } from 'xstate';
import type { MachineDescription } from '../../core/contracts/description.ts';
import { isRecord } from '../../core/values/plain-data.ts';
import { type ConfigPath, type StateConfig, statesOf, transitionsOf } from '../../machines/state-graph.ts';
import { describeMachine } from '../../runtime/describe-machine.ts';

/** What Stately's sender puts in place of whatever nests too deeply. */
const CUTS: readonly unknown[] = ['[Object]', '[Array]'];
/** A chart shows nothing of what is under these. */
const UNDRAWN: readonly unknown[] = ['context', 'input', 'meta', 'output', 'params', 'src', 'types'];

const CUT_SHORT =
  'The app has cut this definition short, so inner states or transitions are missing. For the rest, give createWebSocketInspector the option serializationDepthLimit: 100.';

export interface Definition {
  readonly machine: MachineDescription;
  /** Why its chart is not whole. */
  readonly caveat?: string | undefined;
}

/** A definition is JSON, so there is no code in it, and its machine is only read, never started. */
export function readDefinition(text = '{}'): Definition | undefined {
  const given = JSON.parse(text);
  if (!isRecord(given) || !(given.states || given.on)) return undefined;
  const cuts: ConfigPath[] = [];
  const config = withoutCuts(given, [], cuts) as StateConfig;
  const isCut = cuts.some((path) => !path.some((key, index) => UNDRAWN.includes(key) && path[index - 1] !== 'states'));
  try {
    if (isCut) dropLooseEnds(config);
    return { machine: describeMachine(createMachine(config as never)), caveat: isCut ? CUT_SHORT : undefined };
  } catch {
    const caveat = isCut ? CUT_SHORT : 'XState cannot read this definition, so only its state is shown.';
    return { machine: describeMachine(createMachine({ id: String(given.id) })), caveat };
  }
}

/** Adds each cut to `cuts`. A state that is cut stays, as an empty one. */
function withoutCuts(value: unknown, path: ConfigPath, cuts: ConfigPath[]): unknown {
  if (CUTS.includes(value)) {
    cuts.push(path);
    return path.at(-2) === 'states' ? {} : undefined;
  }
  if (typeof value !== 'object' || value === null) return value;
  const kept = Object.entries(value)
    .map(([key, inner]) => [key, withoutCuts(inner, [...path, key], cuts)] as const)
    .filter(([, inner]) => inner !== undefined);
  return Array.isArray(value) ? kept.map(([, inner]) => inner) : Object.fromEntries(kept);
}

/** XState refuses a machine that names a state which it lacks. */
function dropLooseEnds(root: StateConfig): void {
  const states = statesOf(root);
  const at = (path: ConfigPath) => path.reduce((outer, key) => outer[key], Object(root));
  const below = (state: StateConfig | undefined, keys: string[]) => keys.reduce((s, key) => s?.states?.[key], state);
  for (const state of states) {
    if (!state.value.states) Reflect.deleteProperty(state.value, 'initial');
    const isThere = (target: unknown): boolean => {
      const [first = '', ...rest] = String(target).split('.');
      if (first.startsWith('#'))
        return Boolean(below(states.find(({ value }) => value.id === first.slice(1))?.value, rest));
      return Boolean(first === '' ? below(state.value, rest) : below(at(state.path.slice(0, -2)), [first, ...rest]));
    };
    for (const { value, path } of transitionsOf(state)) {
      const target = [value.target ?? []].flat().filter(isThere);
      at(path.slice(0, -1))[path.at(-1) as string] = { ...value, target };
    }
  }
}

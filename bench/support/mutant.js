// Makes copies of a machine that each have one fault. A machine is one of `defineMachine`, or a plain XState one.
import { and, createMachine, not, or } from 'xstate';
import { defineMachine } from '../../dist/index.js';
import { actionsOf, statesOf, transitionsOf } from '../../dist/modules/machines/state-graph.js';

export const logicOf = (machine) => machine.logic ?? machine;

/** Each fault has its `kind`, its `place` in words, and the `value` that it puts at a `path` of the configuration. */
export function faultsOf(machine) {
  const { root } = logicOf(machine);
  const fault = (kind, path, value, how = '') => {
    const place = `${path.filter((key) => key !== 'states').join('.')} ${how}`;
    return { kind, place, path, value };
  };
  return statesOf(machine.config).flatMap((state) => {
    const source = state.path.filter((_, index) => index % 2).reduce((node, key) => node.states[key], root);
    const ofTransitions = transitionsOf(state).flatMap(({ value, path }) => [
      fault('deleted transition', path, undefined),
      ...forced(value.guard).map(([how, guard]) => fault('forced guard', path, { ...value, guard }, how)),
      ...rivalsOf(source, value.target).map(({ id }) =>
        fault('changed target', path, { ...value, target: `#${id}` }, `-> ${id}`),
      ),
    ]);
    return [...ofTransitions, ...actionsOf(state).map(({ path }) => fault('dropped action', path, undefined))];
  });
}

/** The guard always true and always false, and so for each part of an `and`, `or` or `not`. */
function forced(guard) {
  if (guard === undefined) return [];
  const combine = { and, or, not: ([only]) => not(only) }[guard.name];
  const parts = (guard.guards ?? []).flatMap((part, index) =>
    forced(part).map(([how, changed]) => [`${index}: ${how}`, combine(guard.guards.with(index, changed))]),
  );
  return [['true', () => true], ['false', () => false], ...parts];
}

/** The states beside a target, and the one around it. */
function rivalsOf(source, target) {
  if (typeof target !== 'string') return [];
  const all = [...source.transitions.values(), source.always ?? []].flat();
  const key = target.split(/[.#]/).at(-1);
  const [node] = all.flatMap((transition) => transition.target ?? []).filter((node) => node.key === key);
  return [...Object.values(node.parent.states), node.parent].filter((rival) => rival !== node && rival.parent);
}

export function withFault(machine, { path, value }) {
  const { inputs, summary, listensTo } = machine;
  const { implementations } = logicOf(machine);
  const config = replaced(machine.config, path, value);
  if (!machine.logic) return createMachine(config, implementations);
  return defineMachine({ ...implementations, inputs, summary, listensTo, config });
}

function replaced(whole, [key, ...rest], value) {
  const entries = Object.entries(whole).flatMap(([own, part]) => {
    if (own !== String(key)) return [[own, part]];
    if (rest.length > 0) return [[own, replaced(part, rest, value)]];
    return value === undefined ? [] : [[own, value]];
  });
  return Array.isArray(whole) ? entries.map(([, part]) => part) : Object.fromEntries(entries);
}

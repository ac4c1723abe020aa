// Makes copies of a machine that each lack one transition.
import { defineMachine } from '../../dist/index.js';
import { statesOf, transitionsOf } from '../../dist/modules/machines/state-graph.js';

/** Where each transition stands in the machine's configuration. */
export const transitionPaths = ({ config }) =>
  statesOf(config).flatMap((state) => transitionsOf(state).map(({ path }) => path));

export function withoutTransition(machine, path) {
  const { config, inputs, summary, listensTo, logic } = machine;
  return defineMachine({ ...logic.implementations, inputs, summary, listensTo, config: without(config, path) });
}

function without(value, [key, ...rest]) {
  const entries = Object.entries(value).flatMap(([own, part]) => {
    if (own !== String(key)) return [[own, part]];
    return rest.length === 0 ? [] : [[own, without(part, rest)]];
  });
  return Array.isArray(value) ? entries.map(([, part]) => part) : Object.fromEntries(entries);
}

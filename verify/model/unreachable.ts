import type { AnyStateNode } from 'xstate';
import { idOfNode, stateNodesOf } from '../../machines/state-graph.ts';
import type { Finding } from './findings.ts';
import type { Search } from './search.ts';

const FIX = 'Check the events and guards of the transitions that lead there, or remove it.';

const finding = (message: string): Finding => ({ kind: 'unreachable', message, fix: FIX, trace: [], steps: [] });

/** The outermost states that the search has never entered. What one of several like robots can do, they all can. */
export function unreachableFindings({ graph: { robots }, reductions: { like = [] } }: Search): Finding[] {
  return robots.flatMap(({ logic: { name: robot, environment } }) => {
    const twins = robots.filter(({ logic }) => (like.includes(robot) ? like : [robot]).includes(logic.name));
    return environment.inventory.machines.flatMap(({ name, logic }) => {
      const seen = new Set(twins.flatMap(({ steps }) => [...(steps.machines.entered.get(name) ?? [])]));
      if (seen.size === 0) return finding(`${robot} can never start the machine "${name}".`);
      const states = stateNodesOf(logic.root);
      const spare = precautionsOf(states.filter((state) => seen.has(idOfNode(state))));
      const isMissed = (state: AnyStateNode | undefined): boolean =>
        state !== undefined && state.type !== 'history' && !seen.has(idOfNode(state)) && !spare.has(state);
      return states
        .filter((state) => isMissed(state) && !isMissed(state.parent))
        .map((state) =>
          finding(`${robot} can never reach the state "${idOfNode(state)}"${name === robot ? '' : ` of ${name}`}.`),
        );
    });
  });
}

/** The states behind a timer that another always beats, or behind the failure of what cannot fail. They do no harm. */
function precautionsOf(entered: readonly AnyStateNode[]): Set<AnyStateNode> {
  const spare = new Set<AnyStateNode>();
  const add = ({ target = [] }: { target?: readonly AnyStateNode[] | undefined }): void => {
    for (const state of target.filter((one) => !entered.includes(one)).flatMap(stateNodesOf)) spare.add(state);
  };
  const transitionsOf = ({ transitions, always = [] }: AnyStateNode) => [
    ...[...transitions.values()].flat(),
    ...always,
  ];
  for (const transition of entered.flatMap(transitionsOf))
    if (!transition.guard && /^xstate\.(after|error)/.test(transition.eventType)) add(transition);
  for (const state of spare) transitionsOf(state).forEach(add);
  return spare;
}

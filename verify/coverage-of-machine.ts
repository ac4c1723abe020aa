import type {
  AnyMachineSnapshot,
  AnyStateMachine,
  AnyStateNode,
  AnyTransitionDefinition,
  InspectionEvent,
} from 'xstate';
import { stateNodesOf } from '../machines/state-graph.ts';
import { causeOf } from '../runtime/describe-machine.ts';

/** The names under which a machine's states and transitions are counted. They are the same for each copy of it. */
export interface MachineItems {
  readonly states: ReadonlyMap<AnyStateNode, string>;
  readonly transitions: ReadonlyMap<AnyTransitionDefinition, string>;
}

const withOuter = (node: AnyStateNode | undefined): AnyStateNode[] => (node ? [node, ...withOuter(node.parent)] : []);
const nameOf = ({ path }: AnyStateNode): string => path.join('.') || '(any state)';

export function itemsOfMachine({ root }: AnyStateMachine): MachineItems {
  const nodes = stateNodesOf(root);
  const transitions = new Map<AnyTransitionDefinition, string>();
  const uses = new Map<string, number>();
  for (const node of nodes) {
    for (const transition of [...[...node.transitions.values()].flat(), ...(node.always ?? [])]) {
      const name = describeTransition(transition);
      const use = (uses.get(name) ?? 0) + 1;
      uses.set(name, use);
      transitions.set(transition, use === 1 ? name : `${name} #${use}`);
    }
  }
  // A history state is never active: it only points at another.
  const states = nodes.filter(({ parent, type }) => parent && type !== 'history');
  return { states: new Map(states.map((node) => [node, nameOf(node)])), transitions };
}

function describeTransition({ source, eventType, guard, target = [] }: AnyTransitionDefinition): string {
  const delay = source.after.find((timer) => timer.eventType === eventType)?.delay;
  const after = typeof delay === 'number' ? `after ${delay / 1000} s` : `after ${delay}`;
  const cause = eventType === causeOf(eventType) ? `on ${eventType}` : causeOf(eventType);
  const condition = guard ? ` if ${guardName(guard) ?? 'its guard holds'}` : '';
  const to = target.length > 0 ? ` -> ${target.map(nameOf).join(', ')}` : '';
  return `${nameOf(source)}: ${delay === undefined ? cause : after}${condition}${to}`;
}

export function guardName(guard: unknown): string | undefined {
  if (typeof guard === 'string') return guard;
  return typeof guard === 'object' && guard !== null && 'type' in guard ? String(guard.type) : undefined;
}

/** What one of XState's inspection events shows a machine to have reached. */
export function reachedIn(
  event: InspectionEvent,
): { machine: AnyStateMachine; states: AnyStateNode[]; transitions: AnyTransitionDefinition[] } | undefined {
  if (event.type !== '@xstate.microstep' && event.type !== '@xstate.snapshot') return undefined;
  const { machine, _nodes: active } = event.snapshot as Partial<AnyMachineSnapshot>;
  if (!machine || !active) return undefined;
  const transitions = event.type === '@xstate.microstep' ? event._transitions : [];
  // A first state that is left at once shows only as the source of a transition.
  return { machine, transitions, states: [...active, ...transitions.flatMap(({ source }) => withOuter(source))] };
}

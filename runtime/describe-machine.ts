import type { AnyStateMachine, AnyStateNode, AnyTransitionDefinition } from 'xstate';
import type {
  MachineDescription,
  StateDescription,
  TaskReference,
  TransitionDescription,
} from '../core/contracts/description.ts';
import { isRecord } from '../core/values/plain-data.ts';
import { sourceOf } from '../machines/sources.ts';
import { eventInWords, idOfNode, stateNodesOf } from '../machines/state-graph.ts';

type KindOf = (task: string) => TaskReference['kind'];

/** The states and transitions of any XState machine, as plain data. */
export function describeMachine(logic: AnyStateMachine, kindOf: KindOf = () => 'skill'): MachineDescription {
  const nodes = stateNodesOf(logic.root);
  return {
    name: logic.id,
    states: nodes.map((node) => describeState(node, kindOf)),
    transitions: nodes.flatMap(describeTransitions),
  };
}

function describeState(node: AnyStateNode, kindOf: KindOf): StateDescription {
  const { parent, key, type, description } = node;
  return {
    id: idOfNode(node),
    ...(parent && { parent: idOfNode(parent) }),
    name: key,
    type,
    isInitial: parent?.type === 'compound' && parent.initial.target.includes(node),
    isFailure: node.tags.includes('failure'),
    ...(description && { summary: description }),
    invokes: node.invoke.map(({ src, id }, index) => {
      const source = sourceOf([node.config.invoke].flat()[index]?.src, node.machine.implementations.actors);
      if (source.kind === 'task' && !source.name.startsWith('xstate.'))
        return { kind: kindOf(source.name), name: source.name };
      // XState makes up a `src` for logic that is written in place, and an `id` if that has none.
      const name = typeof src === 'string' && !src.startsWith('xstate.') ? src : id.replace(/^\d+\..*/, 'actor');
      return { kind: kindOf(name), name };
    }),
    entry: actionNames(node.entry),
    exit: actionNames(node.exit),
  };
}

function describeTransitions(node: AnyStateNode): TransitionDescription[] {
  const delays = new Map(node.after.map(({ eventType, delay }) => [eventType, delay]));
  const all: AnyTransitionDefinition[] = [...[...node.transitions.values()].flat(), ...(node.always ?? [])];
  return all.flatMap(({ eventType, target = [], guard, actions }) => {
    const delay = delays.get(eventType);
    const cause = causeOf(eventType);
    const transition = {
      from: idOfNode(node),
      label: delay === undefined ? cause : `after ${typeof delay === 'number' ? `${delay / 1000} s` : delay}`,
      cause,
      ...(guard && { guard: nameOf(guard) ?? 'guard' }),
      actions: actionNames(actions),
    };
    return target.length === 0 ? [transition] : target.map((to) => ({ ...transition, to: idOfNode(to) }));
  });
}

/** What sets off a transition, as `state` events give it. One that needs no event has an empty type. */
export const causeOf = (type: string): string => eventInWords(type) || 'always';

/** XState's own actions, such as those that set its timers, and nameless functions tell a reader nothing. */
const actionNames = (actions: readonly unknown[]): string[] =>
  actions.flatMap((action) => nameOf(action) ?? []).filter((name) => !name.startsWith('xstate.'));

function nameOf(part: unknown): string | undefined {
  if (typeof part === 'string') return part;
  if (typeof part === 'function') {
    const name = 'type' in part ? String(part.type) : part.name;
    return ['', 'actions', 'entry', 'exit', 'guard'].includes(name) ? undefined : name;
  }
  if (!isRecord(part) || typeof part.type !== 'string') return undefined;
  const { event } = Object(part.params);
  return part.type === 'send' && event !== undefined ? `send ${String(event)}` : part.type;
}

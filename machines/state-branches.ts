import type { AnyMachineSnapshot, AnyStateNode, AnyTransitionDefinition } from 'xstate';
import { Branch, type Settings } from '../core/kernel/branch.ts';
import type { Outcome } from '../core/kernel/event-log.ts';
import { restoreOutputs } from '../core/kernel/restore-outputs.ts';
import type { TaskScope } from '../core/kernel/task.ts';
import { idOfNode, isFailureState, stateNodesOf } from './state-graph.ts';

/** What each state has set, by the state's name. */
export type StateSettings = Readonly<Record<string, Settings>>;

const isWithin = (inner: AnyStateNode | undefined, outer: AnyStateNode): boolean =>
  inner !== undefined && (inner === outer || isWithin(inner.parent, outer));

/** The stays of one running machine in its states. A state succeeds if `onDone` leaves it. Any other way halts it. */
export class StateBranches {
  readonly #root: AnyStateNode;
  readonly #scope: TaskScope;
  readonly #fail: (error: Error) => void;
  readonly #branches = new Map<AnyStateNode, Branch>();
  #states: ReadonlyMap<string, AnyStateNode> | undefined;

  constructor(root: AnyStateNode, scope: TaskScope, fail: (error: Error) => void) {
    this.#root = root;
    this.#scope = scope;
    this.#fail = fail;
  }

  /** That of an active state, by its name. */
  at(name: string): Branch {
    this.#states ??= new Map(stateNodesOf(this.#root).map((state) => [idOfNode(state), state]));
    return this.#of(this.#states.get(name) ?? this.#root);
  }

  /** Ends those of the states that one microstep has left. */
  step(transitions: readonly AnyTransitionDefinition[], { _nodes: active }: AnyMachineSnapshot): void {
    for (const state of [...this.#branches.keys()]) {
      const exit = transitions.find((transition) => leaves(transition, state));
      if (exit) this.#end(state, isDone(exit, state) ? 'success' : 'halted');
    }
    for (const { parent } of active.filter(isFailureState)) if (parent) this.#end(parent, 'failure');
  }

  end(outcome: Outcome): void {
    for (const state of [...this.#branches.keys()]) this.#end(state, outcome);
  }

  save(): StateSettings {
    const saved = [...this.#branches].map(([state, branch]) => [idOfNode(state), branch.save()]);
    return Object.fromEntries(saved.filter(([, settings]) => settings));
  }

  resume(saved: StateSettings = {}): void {
    for (const [name, settings] of Object.entries(saved)) restoreOutputs(settings, this.at(name), this.#scope, true);
  }

  #of(state: AnyStateNode): Branch {
    const branch: Branch =
      this.#branches.get(state) ??
      new Branch(state.parent ? this.#of(state.parent) : this.#scope.branch, {
        isConcurrent: state.type === 'parallel',
        wake: () => branch.failure && this.#fail(new Error(branch.failure)),
      });
    this.#branches.set(state, branch);
    return branch;
  }

  #end(state: AnyStateNode, outcome: Outcome): void {
    this.#branches.get(state)?.end(outcome);
    this.#branches.delete(state);
  }
}

/** As in SCXML, a transition leaves all that is active inside the nearest state that it stays within. */
function leaves({ source, target = [], reenter }: AnyTransitionDefinition, state: AnyStateNode): boolean {
  if (target.length === 0) return false;
  const isInternal = !reenter && target.every((goal) => isWithin(goal, source));
  let domain: AnyStateNode = isInternal ? source : (source.parent ?? source);
  while (!isInternal && domain.parent && !target.every((goal) => isWithin(goal.parent, domain))) domain = domain.parent;
  return isWithin(state.parent, domain);
}

function isDone({ source, eventType }: AnyTransitionDefinition, state: AnyStateNode): boolean {
  if (isWithin(source, state)) return eventType.startsWith('xstate.done.');
  return eventType.startsWith('xstate.done.state.') && isWithin(state, source);
}

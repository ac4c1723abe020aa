import type { AnyStateMachine } from 'xstate';
import type { Place, Problems } from '../core/files/problem.ts';
import { delaysWithUnits } from '../machines/prepare-logic.ts';
import { familyOf, sourceOf } from '../machines/sources.ts';
import {
  actionsOf,
  type Found,
  idOfState,
  invocationsOf,
  isFailureState,
  itemsOf,
  type StateConfig,
  statesOf,
  transitionsOf,
} from '../machines/state-graph.ts';

/** Reports what XState would pass over in silence, in a machine that is written in code and in its child machines. */
export function checkMachineCode(root: AnyStateMachine, place: Place, problems: Problems, lenient: boolean): void {
  for (const machine of familyOf(root)) {
    for (const state of statesOf(machine.config as StateConfig)) {
      const where = `In ${[machine.id, idOfState(state)].filter(Boolean).join('.')}`;
      for (const fault of faultsOf(state, machine))
        problems.add({ ...place, severity: lenient ? 'warning' : 'error', message: `${where}, ${fault}` });
      for (const warning of warningsOf(state, machine)) problems.warn(place, `${where}, ${warning}`);
    }
  }
}

/** These would take a transition that is not due. */
function* faultsOf(state: Found<StateConfig>, { config, implementations }: AnyStateMachine): Generator<string> {
  for (const delay of Object.keys(state.value.after ?? {}))
    if (
      Number.isNaN(Number(delay)) &&
      !(delay in { ...delaysWithUnits(config as StateConfig), ...implementations.delays })
    )
      yield `the delay "${delay}" has no implementation, so it would be over at once. Add it to "delays".`;
  for (const { value } of transitionsOf(state))
    if (value.guard?.constructor.name === 'AsyncFunction')
      yield 'a guard is async, and its promise would count as true. Invoke an actor for the slow part.';
}

function* warningsOf(state: Found<StateConfig>, { implementations }: AnyStateMachine): Generator<string> {
  const { actions, guards, actors } = implementations;
  for (const { type } of actionsOf(state).map(({ value }) => value))
    if (typeof type === 'string' && type !== 'send' && type !== 'reply' && !(type in actions))
      yield `the action "${type}" has no implementation, so it does nothing. Add it to "actions".`;
  for (const { guard } of transitionsOf(state).map(({ value }) => value)) {
    const name = typeof guard === 'object' ? Object(guard).type : guard;
    if (typeof name === 'string' && !(name in guards))
      yield `the guard "${name}" has no implementation, so asking it fails the machine. Add it to "guards".`;
  }
  for (const { src, onDone } of invocationsOf(state).map(({ value }) => value)) {
    const source = sourceOf(src, actors);
    if (source.kind !== 'machine' || itemsOf(onDone, []).some(({ value }) => Object(value).guard)) continue;
    if (onDone && Object.values(source.logic.root.states).some(isFailureState))
      yield `the child machine ${source.logic.id} takes "onDone" even when it fails. Invoke it as fromTask(...) for "onError".`;
  }
}

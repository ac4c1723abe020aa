import { Observable } from 'rxjs';
import type { AnyActorLogic, AnyActorRef } from 'xstate';
import type { Message } from '../../../core/contracts/link.ts';
import type { Machine } from '../../../machines/define-machine.ts';
import { prepareLogic, withAnyName } from '../../../machines/prepare-logic.ts';
import { fillIn } from '../../../machines/references.ts';
import { isXStateMachine } from '../../../machines/sources.ts';
import { type StateConfig, stateNodesOf } from '../../../machines/state-graph.ts';
import type { MachineRunner } from './machine-run.ts';
import type { Notes } from './notes.ts';
import { PureRun, type SavedMachine } from './pure-machine.ts';

const ENTERED = 'marsupial.entered';

/** Starts one robot's machines as `PureRun`s. */
export class PureMachines {
  /** For each machine, the states that it has entered, also those that it has only passed through. */
  readonly entered = new Map<string, Set<string>>();
  /** While a saved state is put back: the machines that it had, and that have yet to start. */
  resuming: { readonly path: string; readonly saved: SavedMachine }[] = [];
  readonly #prepared = new WeakMap<AnyActorLogic, AnyActorLogic>();
  readonly #notes: Notes;
  readonly #onOwnEvent: (event: string) => void;

  constructor(notes: Notes, onOwnEvent: (event: string) => void) {
    this.#notes = notes;
    this.#onOwnEvent = onOwnEvent;
  }

  readonly start: MachineRunner<PureRun> = (machine, scope, inputs, onRun) =>
    new Observable((subscriber) => {
      const index = this.resuming.findIndex(({ path }) => path === scope.path);
      const [{ saved } = { saved: undefined }] = index < 0 ? [] : this.resuming.splice(index, 1);
      const prepare = (logic: AnyActorLogic) => this.#prepare(logic, machine);
      const onAction = (type: string, params: unknown): boolean => {
        if (type !== ENTERED) return false;
        this.entered.set(machine.name, (this.entered.get(machine.name) ?? new Set<string>()).add(String(params)));
        return true;
      };
      const run = new PureRun(
        { machine, scope, subscriber, notes: this.#notes, prepare, onAction, onOwnEvent: this.#onOwnEvent },
        inputs,
        saved,
      );
      onRun(run);
      run.begin(saved);
    });

  #prepare(written: AnyActorLogic, machine: Machine): AnyActorLogic {
    const known = this.#prepared.get(written);
    if (known || !isXStateMachine(written)) return known ?? written;
    const isChild = written !== machine.logic;
    const logic = withAnyName(isChild ? prepareLogic(written.config as StateConfig, written.implementations) : written);
    if (!isChild)
      for (const node of stateNodesOf(logic.root)) node.entry.unshift({ type: ENTERED, params: node.path.join('.') });
    this.#prepared.set(written, logic);
    return logic;
  }
}

/** All of a saved machine that decides what it will do. Actors in it are left for `nameOfActor`. */
export function describeMachine(
  { listensTo }: Machine,
  { inputs, actors, tasks, timers, unanswered }: SavedMachine,
  ticketOf: (message: Message) => unknown,
): unknown {
  const states = [...actors].map(([actor, { snapshot, facts }]) => {
    const history = Object.entries(snapshot.historyValue ?? {}).map(([id, nodes]) => [
      id,
      nodes.map((node) => node.id),
    ]);
    return [actor, snapshot.value, snapshot.context, history.sort(), Object.entries(facts).sort()];
  });
  return [
    fillIn(listensTo, inputs),
    states,
    tasks.map(({ id }) => id.replace(ANONYMOUS, '')).sort(),
    timers
      .map(({ target, event }) => [target, event])
      .sort(([, a], [, b]) => Object(a).type.localeCompare(Object(b).type)),
    unanswered.map((message) => [message.event, message.from, ticketOf(message)]),
  ];
}

/** The number of an actor that was given no id only ever grows. */
const ANONYMOUS = /^x:\d+$/;

/** Text that is the same for like actors in like states of a machine. */
export function nameOfActor(actor: AnyActorRef, machines: readonly SavedMachine[]): string {
  const live = machines.flatMap(({ actors, tasks }) => [...actors.keys(), ...tasks]);
  return ANONYMOUS.test(actor.id) ? `actor ${live.indexOf(actor)}` : `${actor.id} ${live.includes(actor)}`;
}

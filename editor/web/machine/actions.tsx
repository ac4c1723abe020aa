import { type ReactNode, useState } from 'react';
import { isWithin } from '../../../inspector/diagram/captions.ts';
import { Button } from '../../../inspector/web/parts/button.tsx';
import { addState, addTransition, deleteState, nestState } from '../../text/machine/edits.ts';
import { childId, type MachineOutline, type State, type Trigger } from '../../text/machine/outline.ts';
import type { OpenFile } from '../open-file.ts';
import { useDialogs } from '../parts/dialogs.tsx';
import { Choice } from '../parts/field.tsx';

const TRIGGERS = [
  ['on', 'an event arrives'],
  ['after', 'a delay has passed'],
  ['onDone', 'its task succeeds, or it is done'],
  ['onError', 'its task fails'],
  ['always', 'at once, if its guard holds'],
] as const;

function TriggerForm({ onAnswer }: { onAnswer: (trigger: Trigger) => void }): ReactNode {
  const [kind, setKind] = useState<Trigger['kind']>('on');
  const label = { on: 'Event', after: 'Delay' }[kind as string];
  return (
    <form action={(form) => onAnswer({ kind, detail: String(form.get('detail') ?? '').trim() })}>
      <Choice name="When" value={kind} options={TRIGGERS} onChoose={setKind} />
      <div className="row">
        {label && (
          <input
            name="detail"
            aria-label={label}
            placeholder={kind === 'on' ? 'go' : '2 s'}
            required
            autoComplete="off"
          />
        )}
        <Button type="submit">OK</Button>
      </div>
    </form>
  );
}

/** What can be done to the picked state. */
export function useMachineActions(file: OpenFile, { states }: MachineOutline) {
  const { ask, askName, choose } = useDialogs();
  const state = states[file.picked] as State;
  const { text: seen } = file;
  const edit = (change: (text: string) => string, picked: string): void => {
    if (file.change(change, seen)) file.pickState(picked);
  };
  const chooseState = (title: string, among: readonly State[]) =>
    choose(
      title,
      among.map(({ id }) => ({ id, name: id || 'the top level' })),
    );

  async function add(parent: string): Promise<void> {
    const name = await askName('The name of the state');
    if (name !== undefined) edit((text) => addState(text, parent, name), childId(parent, name));
  }

  async function connect(from: string, given?: string): Promise<void> {
    const to = given ?? (await chooseState('A transition to', states.slice(1)))?.id;
    const trigger =
      to && (await ask<Trigger>(`From ${from || 'any state'} to ${to}`, (answer) => <TriggerForm onAnswer={answer} />));
    if (to && trigger) edit((text) => addTransition(text, from, to, trigger), from);
  }

  async function nest(id: string, given?: string): Promise<void> {
    const { name, parent } = states.find((other) => other.id === id) as State;
    const others = states.filter((other) => !isWithin(other.id, id) && other.id !== parent);
    const outer = given ?? (await chooseState('Nest it in', others))?.id;
    if (outer !== undefined && outer !== parent) edit((text) => nestState(text, id, outer), childId(outer, name));
  }

  const { id, parent } = state;
  return {
    ...{ connect, nest },
    addBeside: () => add(parent ?? ''),
    addInside: () => add(id),
    delete: parent === undefined ? undefined : () => edit((text) => deleteState(text, id), parent),
  };
}

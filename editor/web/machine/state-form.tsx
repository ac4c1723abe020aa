import type { ReactNode } from 'react';
import { Button } from '../../../inspector/web/parts/button.tsx';
import { wordsFor } from '../../text/completions.ts';
import {
  deleteTransition,
  makeInitial,
  renameMachine,
  renameState,
  setGuard,
  setInvoked,
  setStateType,
  setTarget,
} from '../../text/machine/edits.ts';
import { childId, labelOf, type MachineOutline, type State, type Transition } from '../../text/machine/outline.ts';
import { setTyped } from '../../text/settings.ts';
import type { OpenFile } from '../open-file.ts';
import { useDialogs } from '../parts/dialogs.tsx';
import { Choice, Field } from '../parts/field.tsx';
import { useWorkspace } from '../workspace.ts';

const TYPES = [
  ['plain', 'plain'],
  ['parallel', 'parallel: all its states run'],
  ['final', 'final: success'],
  ['failing', 'final: failure'],
] as const;

const typeOf = ({ type, isFailure }: State) =>
  type === 'final' ? (isFailure ? 'failing' : type) : type === 'parallel' ? type : 'plain';

interface Props {
  readonly file: OpenFile;
  readonly machine: MachineOutline;
}

export function StateForm({ file, machine }: Props): ReactNode {
  const state = machine.states[file.picked] as State;
  const { id, name, parent, isInitial, type } = state;
  const rename = (typed: string): void => {
    const to = typed.trim();
    const isDone = file.change((text) => (parent === undefined ? renameMachine(text, to) : renameState(text, id, to)));
    if (isDone && parent !== undefined) file.pickState(childId(parent, to));
  };
  return (
    <>
      <h3>{id || 'The machine'}</h3>
      <Field name="name" value={name} onCommit={rename} />
      {type !== 'history' && (
        <Choice
          name="type"
          value={typeOf(state)}
          options={TYPES}
          onChoose={(to) => file.change((text) => setStateType(text, id, to))}
        />
      )}
      {parent !== undefined && machine.states.find((it) => it.id === parent)?.type !== 'parallel' && (
        <Button disabled={isInitial} onClick={() => file.change((text) => makeInitial(text, id))}>
          {isInitial ? 'It is the initial state' : 'Make it the initial state'}
        </Button>
      )}
      {type !== 'final' && type !== 'history' && <Invocation {...{ file, state }} />}
      {machine.transitions
        .filter(({ from }) => from === id)
        .map((transition) => (
          <TransitionForm key={transition.path.join()} {...{ file, machine, transition }} />
        ))}
    </>
  );
}

function Invocation({ file, state }: { file: OpenFile; state: State }): ReactNode {
  const { analysis, places } = useWorkspace();
  const { choose } = useDialogs();
  const { types = [] } = analysis.vocabularies?.machine ?? {};
  const invoked = state.invokes[0]?.name;
  const { summary, ports = [] } = types.find(({ name }) => name === invoked) ?? {};
  async function pick(): Promise<void> {
    const chosen = await choose('What it invokes', [
      ...types,
      { name: '', group: 'Nothing', summary: 'It only waits.' },
    ]);
    if (chosen && chosen.name !== (invoked ?? '')) file.change((text) => setInvoked(text, state.id, chosen.name));
  }
  return (
    <>
      <h3>Invokes {invoked ?? 'nothing'}</h3>
      {summary && <p>{summary.replaceAll('`', '')}</p>}
      <Button onClick={pick}>Pick what it invokes</Button>
      {ports
        .filter(({ role }) => role !== 'output')
        .map((port) => (
          <Field
            key={port.name}
            {...port}
            value={Object.hasOwn(state.inputs, port.name) ? (state.inputs[port.name] as string) : ''}
            words={wordsFor(port, places)}
            onCommit={(value) =>
              file.change((text) => setTyped(text, [...state.invokePath, 'input', port.name], value, port.type))
            }
          />
        ))}
    </>
  );
}

function TransitionForm({ file, machine, transition }: Props & { transition: Transition }): ReactNode {
  const { to = '', written = 'it stays' } = transition.targets[0] ?? {};
  const states = machine.states.slice(1).map(({ id }) => [id, id] as const);
  return (
    <fieldset>
      <legend>{labelOf(transition.trigger)}</legend>
      <Choice
        name="target"
        value={to}
        options={to === '' ? [['', written], ...states] : states}
        onChoose={(state) => file.change((text) => setTarget(text, transition, state))}
      />
      <Field
        name="guard"
        value={transition.guard}
        onCommit={(guard) => file.change((text) => setGuard(text, transition, guard.trim()))}
      />
      <Button onClick={() => file.change((text) => deleteTransition(text, transition))}>Delete the transition</Button>
    </fieldset>
  );
}

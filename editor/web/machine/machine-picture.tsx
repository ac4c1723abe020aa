import { type ReactNode, useMemo } from 'react';
import type { MachineDescription } from '../../../core/contracts/description.ts';
import { Canvas } from '../../../inspector/web/logic/canvas.tsx';
import { useLayout } from '../../../inspector/web/logic/layout.ts';
import { words } from '../../../inspector/web/logic/looks.ts';
import { descriptionOf, labelOf, type MachineOutline, type State } from '../../text/machine/outline.ts';
import type { OpenFile } from '../open-file.ts';
import { focusForm } from '../parts/keyed-area.tsx';
import { problemLooks, problemsOfPicked } from '../parts/problem-list.tsx';
import { type Drag, Stage } from '../parts/stage.tsx';
import { keysOf, type Tool, Toolbar } from '../parts/toolbar.tsx';
import { useMachineActions } from './actions.tsx';

interface ChartProps {
  readonly machine: MachineDescription;
  readonly picked: string | undefined;
  readonly lookOf?: (state: string) => string;
  readonly onPick?: (state: string) => void;
}

export function Chart({ machine, picked, lookOf, onPick }: ChartProps): ReactNode {
  const drawing = useLayout(machine);
  if (typeof drawing === 'string') return <p className="empty">{drawing || 'Laying out…'}</p>;
  if (drawing.boxes.size === 0) return <p className="empty">It has no states yet.</p>;
  return (
    <Canvas
      label={machine.name}
      {...{ drawing, picked }}
      active={undefined}
      onPress={({ state = '' }) => onPick?.(state)}
      lookOf={({ 'data-state': id }) => (typeof id === 'string' ? words(lookOf?.(id), id === picked && 'picked') : '')}
    />
  );
}

/** A drag from one state to another draws a transition. With Shift it nests the one in the other. */
export function MachinePicture({ file, machine }: { file: OpenFile; machine: MachineOutline }): ReactNode {
  const { states } = machine;
  const actions = useMachineActions(file, machine);
  const description = useMemo(() => descriptionOf(machine), [machine]);
  const problems = problemLooks(file);
  const { id, parent } = states[file.picked] as State;
  const tools: Tool[] = [
    ['Add a state', 'a', actions.addBeside],
    ['Add inside', 'i', actions.addInside],
    ['Add a transition', 't', () => actions.connect(id)],
    ['Nest', 'm', parent === undefined ? undefined : () => actions.nest(id)],
    ['Delete', 'Delete', actions.delete],
  ];
  const step = (by: number) => () => file.pick((file.picked + by + states.length) % states.length);
  const keys = { ...keysOf(tools), ArrowUp: step(-1), ArrowDown: step(1), Enter: focusForm };
  const exits = machine.transitions
    .filter(({ from }) => from === id)
    .map(({ trigger, targets }) => [labelOf(trigger), ...targets.map(({ written }) => written)].join(' to '));
  const told = [id || 'The machine', ...exits, ...problemsOfPicked(file).map(({ message }) => message)].join('. ');
  const drop = ({ source, target, isShifted }: Drag): unknown =>
    isShifted ? actions.nest(source, target) : target !== '' && actions.connect(source, target);
  return (
    <>
      <Toolbar tools={tools} />
      <Stage label={`The machine ${machine.name}`} part="state" keys={keys} told={told} onDrop={drop}>
        {(drag) => (
          <Chart
            machine={description}
            picked={id}
            onPick={(state) => file.pickState(state)}
            lookOf={(state) =>
              words(problems.get(states.findIndex((it) => it.id === state)), drag?.target === state && 'drop-into')
            }
          />
        )}
      </Stage>
    </>
  );
}

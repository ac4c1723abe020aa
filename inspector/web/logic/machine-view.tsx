import type { ReactNode } from 'react';
import { channel } from '../../../core/contracts/channels.ts';
import type { MachineDescription } from '../../../core/contracts/description.ts';
import { isWithin, leavesState } from '../../diagram/captions.ts';
import type { Attributes } from '../../diagram/svg.ts';
import { countUpTo } from '../../model/history.ts';
import { useSession } from '../session.ts';
import { Canvas } from './canvas.tsx';
import { useLayout } from './layout.ts';
import { hasBreakpoint, lookOfStatus, nodeEvents, type ViewProps, words } from './looks.ts';

export function MachineView({
  machine,
  robot,
  path,
  item,
  onPick,
}: ViewProps & { machine: MachineDescription }): ReactNode {
  const session = useSession();
  const { known, t } = session;
  const drawing = useLayout(machine);
  const events = known.sparse.of<'state'>(channel('state', robot, path));
  const count = countUpTo(events, t);
  const [before, now] = [events[count - 2], events[count - 1]];
  if (typeof drawing === 'string') return <p className="empty">{words(drawing || 'Laying out…', now?.state)}</p>;
  if (drawing.boxes.size === 0) return <p className="empty">{now?.state || 'It has no states.'}</p>;

  const phase =
    known.sparse.at<'task'>(channel('task', robot, path), t)?.phase ?? nodeEvents(session, robot, '')(1)?.status;
  const status = lookOfStatus(session, robot, phase === 'started' ? 'running' : phase);
  const [left = [], entered = []] = [before, now].map((event) => event?.state.split(', '));
  const holds = (states: string[], outer: string): boolean => states.some((state) => isWithin(state, outer));
  const possible = machine.transitions.filter(
    (transition) => leavesState(transition) && holds(left, transition.from) && holds(entered, transition.to ?? ''),
  );
  const caused = possible.filter(({ cause }) => cause === now?.cause);
  const taken = caused.length > 0 ? caused : possible.filter(({ cause }) => cause === 'always' && now?.cause);

  const lookOf = (part: Attributes): string => {
    const { 'data-state': state, 'data-from': from, 'data-to': to, 'data-cause': cause } = part;
    if (typeof state !== 'string')
      return words(
        taken.some((one) => one.from === from && one.to === to && (cause ?? one.cause) === one.cause) && 'taken',
      );
    return words(
      holds(entered, state) && status,
      state === item && 'picked',
      hasBreakpoint(session, robot, { path, machine }, state) && 'break',
    );
  };
  return (
    <Canvas
      label={`The machine ${machine.name}`}
      {...{ drawing, lookOf }}
      picked={item}
      active={machine.states.findLast(({ id }) => id && holds(entered.slice(0, 1), id))?.id}
      onPress={({ state }) => onPick(state)}
    />
  );
}

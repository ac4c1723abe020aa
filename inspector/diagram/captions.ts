import type {
  MachineDescription,
  NodeDescription,
  StateDescription,
  TransitionDescription,
} from '../../core/contracts/description.ts';

export const titleOf = ({ name, type }: NodeDescription): string => name ?? type;

/** What a node's title leaves unsaid: its type, and its ports. */
export function detailOf({ name, type, ports }: NodeDescription): string {
  const entries = Object.entries(ports);
  // A lone port needs no name, unless it is a bare number.
  const isClear = (text: string): boolean => entries.length === 1 && Number.isNaN(Number(text));
  const values = entries.map(([port, text]) => (isClear(text) ? text : `${port}: ${text}`));
  return [name !== undefined && name !== type && type, values.join(', ')].filter(Boolean).join(' · ');
}

/** As statecharts write it: `event [guard] / action`. */
export const captionOf = ({ label, guard, actions }: TransitionDescription): string =>
  [label, guard && `[${guard}]`, actions.length > 0 && `/ ${actions.join(', ')}`].filter(Boolean).join(' ');

export const leavesState = ({ from, to }: TransitionDescription): boolean => to !== undefined && to !== from;

/** What a state does besides its tasks, the transitions that stay in it included. */
export function notesOf(state: StateDescription, { transitions }: MachineDescription): string[] {
  const staying = transitions.filter((transition) => transition.from === state.id && !leavesState(transition));
  return [
    ...state.entry.map((action) => `entry / ${action}`),
    ...state.exit.map((action) => `exit / ${action}`),
    ...staying.map((transition) => `${captionOf(transition)}${transition.to === undefined ? '' : ', again'}`),
  ];
}

/** Whether a state is another, or nests in it. */
export const isWithin = (id: string, outer: string): boolean =>
  outer === '' || id === outer || id.startsWith(`${outer}.`);

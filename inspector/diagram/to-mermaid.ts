import type { MachineDescription, StateDescription, TreeDescription } from '../../core/contracts/description.ts';
import { captionOf, detailOf, titleOf } from './captions.ts';
import type { Diagram } from './diagrams.ts';

/** A Mermaid file holds one diagram: a state diagram for a lone machine, and otherwise a flowchart. */
export function toMermaid(parts: readonly Diagram[]): string {
  const [only] = parts;
  if (parts.length === 1 && only && 'machine' in only) return file('stateDiagram-v2', stateDiagram(only.machine));
  const groups = parts.flatMap((part, index) => {
    const lines = 'tree' in part ? treeChart(part.tree, `p${index}n`) : machineChart(part.machine, `p${index}s`);
    return parts.length === 1 ? lines : subgraph(`p${index}`, text(part.title), lines);
  });
  return file('flowchart TB', groups);
}

const indent = (lines: readonly string[]): string[] => lines.map((line) => `  ${line}`);
const file = (kind: string, lines: readonly string[]): string => `${[kind, ...indent(lines)].join('\n')}\n`;
const subgraph = (id: string, title: string, lines: readonly string[]): string[] => [
  `subgraph ${id} ["${title}"]`,
  ...indent(['direction TB', ...lines]),
  'end',
];

/** Mermaid reads HTML, Markdown and its own keywords even between quotes, so all but plain words become entities. */
function text(...lines: string[]): string {
  const entity = (character: string): string => `#${character.codePointAt(0)};`;
  const special = /[^\p{L}\p{M}\p{N} ,./·-]|(?<=direction) |^[-\s]|(?<=^\d+)\.(?= )/giu;
  const shown = lines.filter(Boolean).map((line) => line.replace(/\p{Cc}/gu, ' ').replace(special, entity));
  return shown.join('<br>') || entity(' ');
}

function treeChart({ nodes }: TreeDescription, prefix: string): string[] {
  return nodes.map((node) => {
    const [open, close] = { control: ['[', ']'], decorator: ['{{', '}}'], leaf: ['(', ')'] }[node.kind];
    const box = `${prefix}${node.id}${open}"${text(titleOf(node), detailOf(node))}"${close}`;
    return node.parent ? `${prefix}${node.parent} --> ${box}` : box;
  });
}

function namesOf({ states }: MachineDescription, prefix: string) {
  const ids = new Map(states.map(({ id }, index) => [id, `${prefix}${index}`]));
  return {
    idOf: (id: string): string => ids.get(id) ?? prefix,
    childrenOf: (id: string): StateDescription[] => states.filter(({ parent }) => parent === id),
    labelOf: ({ name, invokes }: StateDescription): string => text(name, ...invokes.map((task) => `do ${task.name}`)),
  };
}

function machineChart(machine: MachineDescription, prefix: string): string[] {
  const { idOf, childrenOf, labelOf } = namesOf(machine, prefix);
  const inside = (parent: string): string[] =>
    childrenOf(parent).flatMap((state) => {
      const [id, nested] = [idOf(state.id), inside(state.id)];
      const box = state.type === 'final' ? `${id}[["${labelOf(state)}"]]` : `${id}("${labelOf(state)}")`;
      const start = state.isInitial ? [`${id}start((" ")) --> ${id}`] : [];
      return [...(nested.length > 0 ? subgraph(id, labelOf(state), nested) : [box]), ...start];
    });
  const arrows = machine.transitions.map((transition) => {
    const { from, to = from } = transition;
    return `${idOf(from)} -->|"${text(captionOf(transition))}"| ${idOf(to)}`;
  });
  return [...inside(''), ...(isRootUsed(machine) ? [`${idOf('')}(["any state"])`] : []), ...arrows];
}

function stateDiagram(machine: MachineDescription): string[] {
  const { idOf, childrenOf, labelOf } = namesOf(machine, 's');
  const inside = ({ id: parent, type }: Pick<StateDescription, 'id' | 'type'>): string[] =>
    childrenOf(parent).flatMap((state, index) => {
      const [id, nested] = [idOf(state.id), inside(state)];
      return [
        ...(type === 'parallel' && index > 0 ? ['--'] : []),
        `state "${labelOf(state)}" as ${id}`,
        ...(nested.length > 0 ? [`state ${id} {`, ...indent(nested), '}'] : []),
        ...(state.isInitial ? [`[*] --> ${id}`] : []),
        ...(state.type === 'final' ? [`${id} --> [*]`] : []),
      ];
    });
  const arrows = machine.transitions.map((transition) => {
    const { from, to = from } = transition;
    return `${idOf(from)} --> ${idOf(to)} : ${text(captionOf(transition))}`;
  });
  const any = isRootUsed(machine) ? [`state "any state" as ${idOf('')}`] : [];
  return [...inside({ id: '', type: 'compound' }), ...any, ...arrows];
}

const isRootUsed = ({ transitions }: MachineDescription): boolean =>
  transitions.some(({ from, to }) => from === '' || to === '');

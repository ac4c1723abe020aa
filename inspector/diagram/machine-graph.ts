import type { ElkExtendedEdge, ElkNode } from 'elkjs/lib/elk-api.js';
import type { MachineDescription, StateDescription, TransitionDescription } from '../../core/contracts/description.ts';
import { captionOf, isWithin, leavesState, notesOf } from './captions.ts';
import { shorten, textWidth } from './svg.ts';

export const [HEAD, LINE, INSET] = [28, 14, 11];
const LONGEST_LINE = 44;

/** What a box of the graph stands for. `any` is where a state's transitions into its own children start. */
export interface Vertex extends ElkNode {
  role: 'state' | 'initial' | 'any';
  state: StateDescription;
  title: string;
  tasks: string[];
  notes: string[];
  children: Vertex[];
}

/** All the transitions from one state to another. */
export interface Arrow extends ElkExtendedEdge {
  /** One for each line of its label. */
  transitions?: TransitionDescription[];
}

const SPACING = {
  'elk.layered.spacing.nodeNodeBetweenLayers': '7',
  'elk.layered.spacing.edgeNodeBetweenLayers': '10',
  'elk.layered.spacing.edgeEdgeBetweenLayers': '7',
  'elk.spacing.nodeNode': '18',
  'elk.spacing.edgeNode': '14',
  'elk.spacing.edgeEdge': '10',
};

/** The neat way takes minutes on a large tangle, so it is only for machines with this many transitions. */
const MOST_FOR_NEAT = 40;
const NEAT = {
  'elk.layered.nodePlacement.strategy': 'NETWORK_SIMPLEX',
  'elk.layered.cycleBreaking.strategy': 'DEPTH_FIRST',
};
const QUICK = { 'elk.layered.thoroughness': '1' };

const optionsFor = ({ transitions }: MachineDescription): Record<string, string> => ({
  ...SPACING,
  ...(transitions.filter(leavesState).length <= MOST_FOR_NEAT ? NEAT : QUICK),
});

/** A machine as a graph for ELK to lay out. */
export function graphOf(machine: MachineDescription): Vertex {
  const vertices = new Map<string, Vertex>();
  const edges: Arrow[] = [];
  const pseudo = (role: 'initial' | 'any', { state, children }: Vertex): string => {
    const id = `${role} ${state.id}`;
    const size = role === 'any' ? { width: 62, height: 20 } : { width: 9, height: 9 };
    const vertex = { id, role, state, title: '', tasks: [], notes: [], children: [], ...size };
    if (!children.some((child) => child.id === id)) children.push(vertex);
    return id;
  };

  for (const state of machine.states) {
    const vertex = vertexOf(state, machine);
    const parent = state.parent === undefined ? undefined : vertices.get(state.parent);
    vertices.set(state.id, vertex);
    if (parent && state.isInitial)
      edges.push({ id: `e${edges.length}`, sources: [pseudo('initial', parent)], targets: [vertex.id] });
    parent?.children.push(vertex);
  }

  const arrows = new Map<string, Arrow>();
  for (const transition of machine.transitions.filter(leavesState)) {
    const { from, to = '' } = transition;
    const [source, target] = [vertices.get(from), vertices.get(to)];
    if (!source || !target) continue;
    const id = JSON.stringify([from, to]);
    // To enter an enclosing state again is to start it over.
    const sources = [isWithin(to, from) ? pseudo('any', source) : source.id];
    const targets = [isWithin(from, to) ? pseudo('initial', target) : target.id];
    const transitions = [...(arrows.get(id)?.transitions ?? []), transition];
    arrows.set(id, { id, sources, targets, transitions, labels: [labelOf(transitions)] });
  }

  const root = vertices.get('') as Vertex;
  const top = LINE * (root.tasks.length + root.notes.length);
  const layoutOptions = {
    ...optionsFor(machine),
    'elk.algorithm': 'layered',
    'elk.direction': 'DOWN',
    'elk.hierarchyHandling': 'INCLUDE_CHILDREN',
    'elk.json.shapeCoords': 'ROOT',
    'elk.json.edgeCoords': 'ROOT',
    'elk.padding': `[top=${top && top + 10},left=0,bottom=0,right=0]`,
  };
  return { ...root, layoutOptions, edges: [...edges, ...arrows.values()] };
}

function labelOf(transitions: readonly TransitionDescription[]): NonNullable<Arrow['labels']>[number] {
  const lines = transitions.map((transition) => shorten(captionOf(transition), LONGEST_LINE));
  const width = Math.max(...lines.map((line) => textWidth(line, 10.5))) + 10;
  return {
    text: lines.join('\n'),
    width,
    height: lines.length * LINE + 2,
    layoutOptions: { 'elk.edgeLabels.inline': 'true' },
  };
}

function vertexOf(state: StateDescription, machine: MachineDescription): Vertex {
  const title = shorten(state.type === 'history' ? `${state.name} (history)` : state.name, LONGEST_LINE);
  const tasks = state.invokes.map(({ name }) => shorten(name, LONGEST_LINE));
  const notes = notesOf(state, machine).map((note) => shorten(note, LONGEST_LINE));
  const widths = [...tasks.map((task) => textWidth(task, 10.5) + 10), ...notes.map((note) => textWidth(note, 10.5))];
  const width = Math.max(textWidth(title, 13), 40, ...widths) + 2 * INSET;
  const height = HEAD + widths.length * LINE;
  const common = { id: `state ${state.id}`, role: 'state' as const, state, title, tasks, notes, children: [], width };
  if (state.type !== 'compound' && state.type !== 'parallel') return { ...common, height };
  const layoutOptions = {
    ...optionsFor(machine),
    'elk.padding': `[top=${height + 2},left=12,bottom=12,right=12]`,
    'elk.nodeSize.constraints': 'MINIMUM_SIZE',
    // ELK turns a downward graph on its side to lay it out, but not this size.
    'elk.nodeSize.minimum': `(${height},${width})`,
  };
  return { ...common, layoutOptions };
}

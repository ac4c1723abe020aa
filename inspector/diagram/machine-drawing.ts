import type { ELK } from 'elkjs/lib/elk-api.js';
import { toDegrees } from '../../algorithms/geometry/angles.ts';
import { directionTo } from '../../algorithms/geometry/pose.ts';
import type { MachineDescription } from '../../core/contracts/description.ts';
import { type Arrow, graphOf, INSET, LINE, type Vertex } from './machine-graph.ts';
import { type Box, type Drawing, moveTo, roundedPath, type Shape, shape, textWidth } from './svg.ts';

/** Past this many states and transitions, a layout is slow and nobody could read it. */
const LARGEST_CHART = 750;

/** A statechart from the top down, with its states nested. */
export async function drawMachine(machine: MachineDescription, elk: Pick<ELK, 'layout'>): Promise<Drawing> {
  const size = machine.states.length + machine.transitions.length;
  if (size > LARGEST_CHART)
    throw new RangeError(`${machine.name} has ${size} states and transitions, and a chart can hold ${LARGEST_CHART}.`);
  const root = (await elk.layout(graphOf(machine))) as Vertex;
  const vertices = root.children.flatMap(withNested);
  const arrows: Arrow[] = root.edges ?? [];
  const lines = [...root.tasks, ...root.notes];
  return {
    width: Math.max(root.width ?? 0, ...lines.map((line) => textWidth(line, 10.5) + 2 * INSET)),
    height: root.height ?? 0,
    shapes: [...bodyOf(root, 10), ...vertices.map(shapeOf), ...arrows.flatMap(arrowOf)],
    boxes: new Map(vertices.flatMap((vertex) => (vertex.role === 'state' ? [[vertex.state.id, boxOf(vertex)]] : []))),
  };
}

const withNested = (vertex: Vertex): Vertex[] => [vertex, ...vertex.children.flatMap(withNested)];
const boxOf = ({ x = 0, y = 0, width = 0, height = 0 }: Partial<Box>): Box => ({ x, y, width, height });

function shapeOf(vertex: Vertex): Shape {
  const { role, state, title } = vertex;
  const { x, y, width, height } = boxOf(vertex);
  if (role === 'initial')
    return shape('circle', { class: 'initial', cx: x + width / 2, cy: y + height / 2, r: width / 2 });
  if (role === 'any') {
    const text = shape('text', { class: 'note middle', x: width / 2, y: 13.5 }, 'any state');
    return shape('g', { class: 'any', transform: moveTo({ x, y }) }, shape('rect', { width, height, rx: 10 }), text);
  }
  return shape(
    'g',
    {
      class: `state ${state.type}${state.isFailure ? ' failing' : ''}`,
      'data-state': state.id,
      transform: moveTo({ x, y }),
    },
    shape('title', {}, [state.id, state.summary].join('\n').trim()),
    shape('rect', { class: 'card', width, height, rx: 8 }),
    state.type === 'final' &&
      shape('rect', { class: 'ring', x: 3, y: 3, width: width - 6, height: height - 6, rx: 5.5 }),
    shape('text', { class: 'name', x: INSET, y: 18.5 }, title),
    bodyOf(vertex, 33),
  );
}

function bodyOf({ tasks, notes }: Vertex, top: number): Shape[] {
  return [
    ...tasks.flatMap((task, row) => [
      shape('path', { class: 'play', d: `M${INSET} ${top + row * LINE - 7}v7l6-3.5z` }),
      shape('text', { class: 'note', x: INSET + 10, y: top + row * LINE }, task),
    ]),
    ...notes.map((note, row) => shape('text', { class: 'note', x: INSET, y: top + (tasks.length + row) * LINE }, note)),
  ];
}

function arrowOf({ sections = [], labels: [label] = [], transitions = [] }: Arrow): Shape[] {
  const points = sections.flatMap(({ startPoint, bendPoints = [], endPoint }) => [startPoint, ...bendPoints, endPoint]);
  const [tip = { x: 0, y: 0 }, before = tip] = points.toReversed();
  const turn = Math.round(toDegrees(directionTo(before, tip)));
  const ends = { 'data-from': transitions[0]?.from, 'data-to': transitions[0]?.to };
  const box = boxOf(label ?? {});
  const arrow = shape(
    'g',
    { class: 'arrow', ...ends },
    shape('path', { class: 'line', d: roundedPath(points) }),
    shape('path', { class: 'tip', d: 'M0 0l-6-3.2v6.4z', transform: `${moveTo(tip)} rotate(${turn})` }),
    label && shape('rect', { class: 'tag', ...box, rx: 5 }),
  );
  const captions = (label?.text?.split('\n') ?? []).map((line, row) => {
    const at = { x: box.x + box.width / 2, y: box.y + 11.5 + row * LINE };
    return shape('text', { class: 'note middle', ...ends, 'data-cause': transitions[row]?.cause, ...at }, line);
  });
  return [arrow, ...captions];
}

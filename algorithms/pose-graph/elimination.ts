import TinyQueue from 'tinyqueue';
import type { PoseGraph } from './graph.ts';

/** The most pairs of vertices that an elimination may touch: some 100 times what 10,000 poses of a city need. */
const MOST_WORK = 7e8;

/** An order in which to solve for the vertices, and the shape of the Cholesky factor that follows from it. */
export interface Elimination {
  /** Each vertex's place in the order, or -1 for an anchor. */
  readonly rank: Int32Array;
  /** For each place in the order, the later ones that it is tied to, ascending. */
  readonly later: readonly Int32Array[];
}

/** Minimum degree: always the vertex with the fewest neighbours left, which keeps the factor sparse. */
export function eliminate({ size, edges, anchors }: PoseGraph): Elimination {
  const sets = Array.from({ length: size }, () => new Set<number>());
  for (const { from, to } of edges) {
    if (anchors.has(from) || anchors.has(to)) continue;
    sets[from]?.add(to);
    sets[to]?.add(from);
  }
  const neighbours = sets.map((set) => [...set]);
  // One number holds a degree and a vertex. An entry whose degree is out of date is skipped.
  const entryOf = (vertex: number): number => (neighbours[vertex] as number[]).length * size + vertex;
  const open = new TinyQueue([...neighbours.keys()].filter((vertex) => !anchors.has(vertex)).map(entryOf));
  const rank = new Int32Array(size).fill(-1);
  const inCliqueOf = new Int32Array(size).fill(-1);
  const cliques: number[][] = [];
  let work = 0;

  for (let entry = open.pop(); entry !== undefined; entry = open.pop()) {
    const vertex = entry % size;
    if (rank[vertex] !== -1 || entry !== entryOf(vertex)) continue;
    const clique = neighbours[vertex] as number[];
    rank[vertex] = cliques.push(clique) - 1;
    for (const member of clique) work += (neighbours[member] as number[]).length;
    if (work > MOST_WORK) throw new RangeError('Its edges tie too many distant vertices together to be solved.');
    for (const member of [vertex, ...clique]) inCliqueOf[member] = vertex;
    // Taking a vertex out ties all its neighbours to each other.
    for (const member of clique) {
      const joined = (neighbours[member] as number[]).filter((other) => inCliqueOf[other] !== vertex);
      for (const other of clique) if (other !== member) joined.push(other);
      neighbours[member] = joined;
      open.push(entryOf(member));
    }
  }
  return { rank, later: cliques.map((clique) => Int32Array.from(clique, (vertex) => rank[vertex] as number).sort()) };
}

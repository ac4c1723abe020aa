import { wrapAngle } from '../../algorithms/geometry/angles.ts';
import { ORIGIN } from '../../algorithms/geometry/pose.ts';
import type { Edge, PoseGraph } from '../../algorithms/pose-graph/graph.ts';
import { inVisitingOrder } from '../../algorithms/pose-graph/spanning-trees.ts';
import { suggest } from '../../core/values/names.ts';
import type { Pose } from '../../core/values/pose.ts';
import type { TextRecord } from './record.ts';

/** How many words each kind of line has, and what they are. */
const FORMS = {
  VERTEX_SE2: 'VERTEX_SE2 id x y theta',
  EDGE_SE2: 'EDGE_SE2 i j dx dy dtheta I11 I12 I13 I22 I23 I33',
};
/** Sensor data and settings, which g2o keeps beside a graph. */
const IGNORED = /^(ROBOTLASER\d|RAWLASER\d|FLASER|PARAMS_.*|VERTEX_TAG|VERTEX_ELLIPSE)$/;
/** How far past 1 a correlation may be, for the rounding of a file's numbers. */
const ROUNDING = 1e-4;

export const isGraphRecord = ({ tag }: TextRecord): boolean => /^(VERTEX|EDGE)/.test(tag);

interface GraphFile {
  readonly graph: PoseGraph;
  /** The file's id of each vertex, ascending. */
  readonly ids: readonly number[];
}

/** Reads a 2-D g2o graph. Without a `FIX` line, the vertex with the lowest id is the anchor. */
export function readG2o(records: readonly TextRecord[]): GraphFile {
  const mentions = new Map<number, TextRecord>();
  const poses = new Map<number, Pose>();
  const fixed = new Map<number, TextRecord>();
  const edges: Edge[] = [];

  for (const record of records) {
    if (IGNORED.test(record.tag)) continue;
    const words = wordsOf(record);
    const idAt = (word: number): number => record.wholeNumber(words, word, 'vertex id');
    const mention = (id: number): number => {
      if (!mentions.has(id)) mentions.set(id, record);
      return id;
    };
    if (record.tag === 'FIX') {
      for (let word = 1; word < Math.max(2, words.length); word++) fixed.set(idAt(word), record);
    } else if (record.tag === 'VERTEX_SE2') {
      const [id, pose] = [mention(idAt(1)), record.pose(words, 2)];
      if (poses.has(id)) throw record.refuse(1, `Vertex ${id} is given twice. Remove one, or give it another id.`);
      poses.set(id, { ...pose, heading: wrapAngle(pose.heading) });
    } else {
      const [from, to] = [mention(idAt(1)), mention(idAt(2))];
      if (from === to) throw record.refuse(2, `This edge joins vertex ${from} to itself. Correct or remove it.`);
      edges.push({ from, to, move: record.pose(words, 3), information: informationOf(record, words) });
    }
  }

  const ids = [...mentions.keys()].sort((a, b) => a - b);
  const indexes = new Map(ids.map((id, index) => [id, index]));
  const indexOf = (id: number): number => indexes.get(id) as number;
  for (const [id, record] of fixed) {
    if (!indexes.has(id)) throw record.refuse(0, `There is no vertex ${id} to fix. Correct the id.`);
    if (fixed.size > 1 && !poses.has(id))
      throw record.refuse(0, `Vertex ${id} is one of several that are fixed, so it needs a VERTEX_SE2 line. Add one.`);
  }
  const anchored = fixed.size > 0 ? [...fixed.keys()] : ids.slice(0, 1);
  const graph = {
    size: ids.length,
    edges: edges.map((edge) => ({ ...edge, from: indexOf(edge.from), to: indexOf(edge.to) })),
    anchors: new Map(anchored.map((id) => [indexOf(id), poses.get(id) ?? ORIGIN])),
    guess: poses.size === ids.length ? ids.map((id) => poses.get(id) as Pose) : undefined,
  };
  const reached = inVisitingOrder(graph, true);
  const apart = ids.filter((_, index) => !reached[index]);
  const stray = mentions.get(apart[0] ?? -1);
  if (!stray) return { graph, ids };
  const others = apart.length > 1 ? ` and ${apart.length - 1} more` : '';
  throw stray.refuse(
    0,
    `The graph is disconnected: no edges lead from vertex ${anchored[0]} to vertex ${apart[0]}${others}. ` +
      'Add an edge between the parts, or FIX a vertex in each.',
  );
}

function wordsOf(record: TextRecord): string[] {
  const [{ tag }, words] = [record, record.words()];
  if (tag === 'FIX') return words;
  if (tag !== 'VERTEX_SE2' && tag !== 'EDGE_SE2') throw record.refuse(0, whyUnknown(tag));
  const { length } = FORMS[tag].split(' ');
  if (words.length === length) return words;
  const message = `This line has ${words.length - 1} values, and needs ${length - 1}. Write "${FORMS[tag]}".`;
  throw record.refuse(Math.min(length, words.length), message);
}

function whyUnknown(tag: string): string {
  const fix = 'Give a 2-D graph of VERTEX_SE2 and EDGE_SE2 lines.';
  if (/SE3|SIM3|XYZ|^(VERTEX|EDGE)3$/.test(tag))
    return `${tag} belongs to a 3-D graph, which cannot be solved here. ${fix}`;
  if (/XY|BEARING/.test(tag)) return `${tag} is about a landmark, and only poses can be solved for. ${fix}`;
  if (/^(VERTEX|EDGE)2?$/.test(tag)) return `${tag} is TORO's format, which orders the weights differently. ${fix}`;
  return `"${tag.slice(0, 40)}" is not a kind of line in a 2-D g2o file. ${suggest(tag, [...Object.keys(FORMS), 'FIX'])}`;
}

function informationOf(record: TextRecord, words: readonly string[]): number[] {
  const at = (word: number): number => record.number(words, word, 'weight');
  const [xx, xy, xt, yy, yt, tt] = [at(6), at(7), at(8), at(9), at(10), at(11)];
  const correlation = (both: number, a: number, b: number): number => both && both / Math.sqrt(a * b);
  const [p, q, r] = [correlation(xy, xx, yy), correlation(xt, xx, tt), correlation(yt, yy, tt)];
  const isValid =
    Math.min(xx, yy, tt) >= 0 &&
    Math.max(p * p, q * q, r * r) <= 1 + ROUNDING &&
    1 + 2 * p * q * r - p * p - q * q - r * r >= -ROUNDING;
  if (isValid) return [xx, xy, xt, xy, yy, yt, xt, yt, tt];
  const cause = 'This information matrix is not positive semi-definite, so it would reward an error.';
  throw record.refuse(6, `${cause} Give its upper triangle row by row: I11 I12 I13 I22 I23 I33.`);
}

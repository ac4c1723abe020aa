import { Beams } from '../../algorithms/geometry/beams.ts';
import { rectangle } from '../../algorithms/geometry/polygon.ts';
import { advance, ORIGIN, relativeTo } from '../../algorithms/geometry/pose.ts';
import { eliminate } from '../../algorithms/pose-graph/elimination.ts';
import { chi2Of } from '../../algorithms/pose-graph/graph.ts';
import { METHODS } from '../../algorithms/pose-graph/methods.ts';
import { trackLog } from '../../algorithms/scan-matching/matchers.ts';
import { extractSegments, fuse, matchSegments } from '../../algorithms/scan-matching/segment-matcher.ts';
import { alignedError, siteGraph } from '../../bench/support/site-graphs.js';

const pose = (x: number, y: number, heading = 0) => ({ x, y, heading });
const near = (wanted: object, digits = 2) =>
  Object.fromEntries(Object.entries(wanted).map(([key, value]) => [key, expect.closeTo(value, digits)]));

const CORRIDOR = [rectangle(pose(0, -1.05), 40, 0.1), rectangle(pose(0, 1.55), 40, 0.1)];
const DEAD_END = [...CORRIDOR, rectangle(pose(2.05, 0), 0.1, 4)];
const [firstAngle, angleStep] = [-Math.PI / 2, Math.PI / 360];
const beams = new Beams(firstAngle, angleStep, 361);
const scanFrom = (from, walls) => ({
  ranges: beams.cast(from, walls),
  firstAngle,
  angleStep,
  minRange: 0,
  maxRange: 4,
});
const segmentsFrom = (from, walls) => extractSegments(scanFrom(from, walls));

describe('the published localisation', () => {
  test('splits an outline at its corners, and across a dropout not at all', () => {
    const scan = scanFrom(ORIGIN, DEAD_END);
    scan.ranges[180] = Infinity;
    expect(extractSegments(scan)).toMatchObject([
      near({ normal: -Math.PI / 2, distance: 1, bearing: -Math.PI / 2, length: 2 }, 1),
      near({ normal: 0, distance: 2 }),
      near({ normal: Math.PI / 2, distance: 1.5 }),
    ]);
  });

  test('finds the move since the key scan', () => {
    const moved = pose(0.2, -0.1, 0.3);
    const match = matchSegments(segmentsFrom(ORIGIN, DEAD_END), segmentsFrom(moved, DEAD_END), ORIGIN);
    expect(match?.pose).toEqual(near(moved));
  });

  test('takes the way along a corridor from the encoders', () => {
    const match = matchSegments(segmentsFrom(ORIGIN, CORRIDOR), segmentsFrom(pose(0.2, 0.1), CORRIDOR), {
      x: 0.17,
      y: 0,
    });
    expect(match?.pose).toEqual(near(pose(0.17, 0.1)));
  });

  test('blends by 0.95 and 0.8, and drops a laser step that disagrees', () => {
    expect(fuse(pose(1.02, 0, 0.05), pose(1, 0))).toEqual(near(pose(1.001, 0, 0.01), 9));
    expect(fuse(pose(1.2, 0), pose(1, 0))).toBeUndefined();
  });

  test("keeps none of the encoders' drift, however often the key scan is renewed", () => {
    const log = Array.from({ length: 150 }, (_, step) => {
      const x = Math.min(0.03 * step, 1.2);
      const curvature = 0.1;
      return { scan: scanFrom(pose(x, 0), DEAD_END), odometry: advance(ORIGIN, { forward: 1, turn: curvature }, x) };
    });
    expect(trackLog(log, 'published').poses.at(-1)).toEqual(near(pose(1.2, 0), 2));
  });
});

describe('the surface matcher', () => {
  const track = (walls, truth, counted) =>
    trackLog(
      truth.map((at, index) => ({ scan: scanFrom(at, walls(index)), odometry: counted[index] })),
      'surfaces',
    ).poses;

  test('holds through odometry that freezes and then catches up', () => {
    const truth = [0, 1, 2, 3, 4].map((step) => pose(0.25 * step, 0, 0.3 * step));
    const counted = [0, 0, 0, 0, 4].map((step) => truth[step]);
    expect(track(() => DEAD_END, truth, counted)).toEqual(truth.map((at) => near(at)));
  });

  test('does not take a passer-by in a bare corridor for a landmark', () => {
    const truth = [0, 1, 2, 3].map((step) => pose(0.4 * step, 0));
    const walls = (step) => [...CORRIDOR, rectangle(pose(3.5 - 0.4 * step, 0.6), 0.25, 0.4)];
    expect(track(walls, truth, truth)).toEqual(truth.map((at) => near(at)));
  });
});

describe('the five ways to place a graph', () => {
  const edge = (from, to, move) => ({ from, to, move, information: [1, 0, 0, 0, 1, 0, 0, 0, 1] });
  const graphOf = (size, edges) => ({ size, edges, anchors: new Map([[0, ORIGIN]]) });

  test("M1 carries a closed loop's error on, M2 drops it, and M5 shares it out", () => {
    const graph = graphOf(3, [edge(0, 1, pose(1, 0)), edge(1, 0, pose(-0.8, 0)), edge(0, 2, pose(2, 0))]);
    const xs = (method) => METHODS[method](graph).map(({ x }) => Number(x.toFixed(6)));
    expect(['M1', 'M2', 'M5'].map(xs)).toEqual([
      [0, 1, 2.2],
      [0, 1, 2],
      [0, 0.9, 2],
    ]);
  });

  test('M3 takes the shortest way, and M4 the straightest', () => {
    const bent = [edge(0, 1, pose(1, 0.1)), edge(1, 2, pose(1, -0.1))];
    const graph = graphOf(3, [edge(0, 2, pose(2.5, 0)), ...bent]);
    expect([METHODS.M3(graph)[2].x, METHODS.M4(graph)[2].x]).toEqual([2, 2.5]);
  });

  test('M5 unwinds a ring from a guess that has no turn in it', () => {
    const ring = Array.from({ length: 12 }, (_, at) => (at * Math.PI) / 6).map((a) =>
      pose(Math.sin(a), 1 - Math.cos(a), a),
    );
    const edges = ring.map((from, at) => edge(at, (at + 1) % 12, relativeTo(from, ring[(at + 1) % 12])));
    const graph = { ...graphOf(12, edges), guess: ring.map((_, at) => pose(at, 0)) };
    expect(chi2Of(graph, METHODS.M5(graph))).toBeCloseTo(0, 9);
  });

  test('the order of elimination leaves a star as sparse as it is', () => {
    const spokes = Array.from({ length: 50 }, (_, at) => edge(1, at + 2, ORIGIN));
    const { later } = eliminate(graphOf(52, [edge(0, 1, ORIGIN), ...spokes]));
    expect(later.reduce((sum, { length }) => sum + length, 0)).toBe(50);
  });

  test("on graphs like the paper's, M1 is worst and M5 best", () => {
    const graphs = [1, 2, 3, 4, 5, 6].map(siteGraph);
    const errorOf = (method) =>
      graphs.reduce((sum, { graph, truth }) => sum + alignedError(METHODS[method](graph), truth), 0);
    const ranked = Object.keys(METHODS)
      .map((method) => ({ method, error: errorOf(method) }))
      .sort((a, b) => a.error - b.error);
    expect([ranked[0].method, ranked[4].method]).toEqual(['M5', 'M1']);
  });
});

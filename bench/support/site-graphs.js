// Graphs like that of Tièche and Hügli: 28 sites in 10 by 12 m, joined by a drive of 72 edges. Tests use them too.
import { wrapAngle } from '../../dist/modules/algorithms/geometry/angles.js';
import { compose, distanceBetween, ORIGIN, relativeTo } from '../../dist/modules/algorithms/geometry/pose.js';
import { createRandom } from '../../dist/modules/core/kernel/random.js';

export { alignedError } from '../../dist/modules/algorithms/pose-graph/aligned-error.js';

const [SITES, EDGES, NEIGHBOURS] = [28, 72, 5];

/** The robot turns, drives and turns again. Each errs at random, and its turns and its straight line are biased too. */
export function siteGraph(seed) {
  const random = createRandom(`sites/${seed}`);
  const truth = [];
  while (truth.length < SITES) {
    const site = { x: random.uniform(0, 10), y: random.uniform(0, 12), heading: random.uniform(-Math.PI, Math.PI) };
    if (truth.every((other) => distanceBetween(site, other) > 1.3)) truth.push(site);
  }
  const [turnScale, veer] = [1 + random.uniform(-0.01, 0.01), random.uniform(-0.01, 0.01)];
  const turned = (angle) => angle * turnScale + random.normal(0.01 + 0.015 * Math.abs(angle));
  // It explores: of the nearest sites, it prefers those that it has visited least.
  const visits = truth.map((_, site) => Number(site === 0));
  const edges = [];
  for (let from = 0; edges.length < EDGES; from = edges.at(-1).to) {
    const away = (site) => distanceBetween(truth[from], truth[site]);
    const nearest = [...truth.keys()].sort((a, b) => away(a) - away(b)).slice(1);
    const isUrgent = EDGES - edges.length <= visits.filter((count) => count === 0).length;
    const choices = isUrgent ? nearest.filter((site) => visits[site] === 0).slice(0, 1) : nearest.slice(0, NEIGHBOURS);
    const [{ to }] = choices
      .map((to) => ({ to, rank: visits[to] + random.uniform(0, 3) }))
      .sort((a, b) => a.rank - b.rank);
    visits[to] += 1;
    const exact = relativeTo(truth[from], truth[to]);
    const direction = Math.atan2(exact.y, exact.x);
    const [before, after] = [turned(direction), turned(wrapAngle(exact.heading - direction))];
    const distance = away(to) * (1 + random.normal(0.01));
    const move = compose({ ...ORIGIN, heading: before }, { x: distance, y: 0, heading: after + veer * distance });
    const [position, heading] = [(0.03 * distance) ** -2, 0.05 ** -2];
    edges.push({ from, to, move, information: [position, 0, 0, 0, position, 0, 0, 0, heading] });
  }
  return { truth, graph: { size: SITES, edges, anchors: new Map([[0, ORIGIN]]) } };
}

import { switchMap } from 'rxjs';
import { route } from '../../algorithms/control/manoeuvres.ts';
import { line, nearestPoint } from '../../algorithms/geometry/path.ts';
import { compose, distanceBetween, ORIGIN } from '../../algorithms/geometry/pose.ts';
import { METHODS } from '../../algorithms/pose-graph/methods.ts';
import { returnsOf } from '../../algorithms/scan-matching/scan.ts';
import { cornerSites } from '../../algorithms/sites/corners.ts';
import { poseGraphOf } from '../../algorithms/sites/site-graph.ts';
import { defineSkill, length, type Pose } from '../../core/index.ts';
import { goalInputs } from '../motion/shared-inputs.ts';
import { steer } from '../motion/steer.ts';
import { freshScan, siteGraph, standOff } from './shared.ts';

/**
 * It starts at the site that `recognise-site` last noted. Of the corners in sight, it prefers those that are not yet in
 * the graph, and else takes one by chance.
 *
 * @example { cross-to-corner: { graph: $graph } }
 */
export const crossToCorner = defineSkill({
  name: 'cross-to-corner',
  summary: 'Drives straight across the floor, by odometry, to the site of another corner that its lidar sees.',
  inputs: {
    graph: siteGraph,
    standOff,
    range: length.positive().default('6 m').describe('The farthest that it goes.'),
    room: length.positive().default('42 cm').describe('How far from its centre all must be, along the way.'),
    ...goalInputs,
  },
  reads: ['laser', 'odometry'],
  drives: ['base'],
  run(context) {
    const { inputs, random } = context;
    const { graph, standOff, range, room } = inputs;
    const known = METHODS.M5(poseGraphOf(graph));
    const isKnown = (site: Pose): boolean =>
      known.some((each) => distanceBetween(each, compose(known[graph.last.site] ?? ORIGIN, site)) < standOff);
    return freshScan(context).pipe(
      switchMap(([scan, here]) => {
        const returns = returnsOf(scan);
        const isFree = (site: Pose): boolean => {
          const way = [line(ORIGIN, site)];
          return returns.every((point) => distanceBetween(nearestPoint(way, point), point) > room);
        };
        const [choice] = cornerSites(scan, standOff)
          .filter((site) => distanceBetween(ORIGIN, site) > standOff && distanceBetween(ORIGIN, site) < range)
          .filter(isFree)
          .map((site) => ({ site, rank: Number(isKnown(site)) + random.uniform() }))
          .sort((a, b) => a.rank - b.rank);
        if (!choice) throw new Error('it sees no other corner with a free way to it');
        const { x, y } = compose(here, choice.site);
        return steer({ ...context, checkpoint: undefined }, 'odometry', route([{ x, y }], inputs));
      }),
    );
  },
});

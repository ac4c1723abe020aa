import { map, of } from 'rxjs';
import { z } from 'zod';
import { METHODS, type Method } from '../../algorithms/pose-graph/methods.ts';
import { poseGraphOf, signatureOf, withVisit } from '../../algorithms/sites/site-graph.ts';
import { defineSkill, spot } from '../../core/index.ts';
import { freshScan, siteGraph } from './shared.ts';

/**
 * It tells sites apart by their ranges, among those near to where the odometry puts it. So the robot must have homed.
 *
 * @example { recognise-site: { graph: $graph }, into: { graph: graph } }
 */
export const recogniseSite = defineSkill({
  name: 'recognise-site',
  summary: "Tells which site the robot is at by its lidar's scan, and adds the drive from the last one to a graph.",
  inputs: { graph: siteGraph.optional().describe('The sites and drives so far. Leave it out at the first site.') },
  outputs: { graph: siteGraph, site: z.int().describe('Its number, counted from 0 in the order of discovery.') },
  reads: ['laser', 'odometry'],
  run: (context) =>
    freshScan(context).pipe(
      map(([scan, { x, y, heading }]) => {
        const graph = withVisit(context.inputs.graph, signatureOf(scan), { x, y, heading });
        context.report('site', graph.last.site);
        return { graph, site: graph.last.site };
      }),
    ),
});

/**
 * The methods are those of `marsupial map`.
 *
 * @example { place-sites: { graph: $graph, method: M3 }, into: sites }
 */
export const placeSites = defineSkill({
  name: 'place-sites',
  summary: 'Turns a graph of sites into a metric map.',
  inputs: {
    graph: siteGraph,
    method: z
      .enum(Object.keys(METHODS) as Method[])
      .default('M5')
      .describe('M5 is least squares. The others add drives up.'),
  },
  outputs: { sites: z.array(spot).describe('The pose of each, as seen from the first.') },
  run({ inputs: { graph, method }, report }) {
    const sites = METHODS[method](poseGraphOf(graph)).map(({ x, y, heading }) => ({ x, y, heading }));
    report('sites', { method, sites, edges: graph.edges.length });
    return of({ sites });
  },
});

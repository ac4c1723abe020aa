import { distanceBetween } from '../../../algorithms/geometry/pose.ts';
import { withVisit } from '../../../algorithms/sites/site-graph.ts';
import { worldSchema } from '../../../sim/world.ts';
import { followWall, homeOnCorner } from '../../../skills/index.ts';
import { shippedModel, simulate } from '../../support/simulated.ts';
import { attempt } from '../../support/skills.ts';

const model = shippedModel('site-mapper');
const OFFSET = 0.7 * Math.SQRT1_2;

/** A box of 2 x 2 m about the origin, in a room whose walls' faces are 4 m from there. */
function inRoom(start: object) {
  const through = [
    [1, 1],
    [-1, 1],
    [-1, -1],
    [1, -1],
  ].map(([x, y]) => ({ x: 4.05 * x, y: 4.05 * y }));
  const obstacles = [{ at: { x: 0, y: 0 }, size: { length: 2, width: 2, height: 1 } }];
  const world = worldSchema.parse({ version: 1, walls: [{ through, closed: true }], obstacles });
  return simulate({ world, robots: { robot: { model, start } } });
}

it.each([
  ['juts out', { x: 0, y: 1.6, heading: 0 }, 'right', { x: 1 + OFFSET, y: 1 + OFFSET, heading: -0.75 * Math.PI }],
  ['juts in', { x: 2, y: 3.4, heading: 0 }, 'left', { x: 4 - OFFSET, y: 4 - OFFSET, heading: 0.25 * Math.PI }],
])('follows a wall to a corner that %s, and faces it from its bisector', async (_, start, side, site) => {
  const run = inRoom(start);
  expect(await attempt(run, followWall, { side })).toBe('success');
  expect(await attempt(run, homeOnCorner)).toBe('success');
  expect(distanceBetween(run.truth('robot'), site)).toBeLessThan(0.05);
  expect(run.truth('robot').heading).toBeCloseTo(site.heading, 1);
});

describe('a graph of sites', () => {
  const seen = Array.from({ length: 120 }, (_, sector) => 2 + Math.sin(sector / 7));
  const another = (mark: number) => seen.map((range) => range + mark);
  const siteOf = (...visits): number =>
    visits.reduce(
      (graph, [signature, x, y = 0, heading = 0]) => withVisit(graph, signature, { x, y, heading }),
      undefined,
    ).last.site;

  it('knows a site again after a long loop, however the odometry has drifted', () => {
    expect(siteOf([seen, 0], [another(1), 12], [another(2), 12, 10], [another(3), 2, 14], [seen, -2, 7, 0.9])).toBe(0);
  });

  it('tells a site from its twin a short drive away, and from one that differs in a fifth of its ranges', () => {
    expect(siteOf([seen, 0], [seen, 2])).toBe(1);
    expect(siteOf([seen, 0], [another(1), 9], [[...seen].fill(6, 50, 75), 0])).toBe(2);
  });
});

it('homes on no corner from the middle of a wall', async () => {
  expect(await attempt(inRoom({ x: 0, y: 3.4 }), homeOnCorner)).toMatch(/sees no corner nearby/);
});

import { rowsOf, tracedRun } from '../support/traced-run.ts';

const MINUTE = 60_000;
const gap = (a, b): number => Math.hypot(a.x - b.x, a.y - b.y);
const lengthOf = (rows): number => rows.slice(1).reduce((sum, row, index) => sum + gap(rows[index], row), 0);

describe('grid-run', () => {
  it(
    'circles at 3 m/s for a minute, and always knows its place to 15 mm',
    async () => {
      const run = await tracedRun('grid-run', 1);
      const rows = rowsOf(run, 'robot').filter(({ t }) => t >= 2 && t <= 60);
      expect(lengthOf(rows) / 58).toBeCloseTo(3, 1);
      expect(Math.max(...rows.map((row) => Math.abs(gap(row, { x: 0, y: 0 }) - 3.1)))).toBeLessThan(0.03);
      expect(Math.max(run.result.metrics.maxErrorX, run.result.metrics.maxErrorY)).toBeLessThan(0.015);
    },
    MINUTE,
  );

  it(
    'drifts without correction, by as much as its metrics say',
    async () => {
      // The gyro's scale error moves it along the circle, which the radius would not show.
      const run = await tracedRun('grid-run', 1, 'correction=false', '--errors=imu=0');
      const drift = Math.hypot(run.result.metrics.maxErrorX, run.result.metrics.maxErrorY);
      const offCircle = Math.max(...rowsOf(run, 'robot').map((row) => Math.abs(gap(row, { x: 0, y: 0 }) - 3.1)));
      expect(drift).toBeGreaterThan(0.19);
      expect(offCircle / drift).toBeCloseTo(0.95, 0.5);
    },
    MINUTE,
  );
});

it(
  'contest: among moving rivals, the team lifts the yellow block together and takes white ones',
  async () => {
    const run = await tracedRun('contest', 1);
    const [robot, partner, yellow] = ['robot', 'partner', 'yellow'].map((body) => rowsOf(run, body));
    const isAboard = (block: string): boolean => {
      const last = rowsOf(run, block).at(-1);
      return last.z >= 0.3 && [robot, partner].some((rows) => gap(rows.at(-1), last) < 0.2);
    };
    const whites = [1, 2, 3, 4, 5, 6, 7, 8].filter((number) => isAboard(`white-${number}`)).length;
    expect(run.result).toMatchObject({ status: 'success', seconds: 180, metrics: { points: 12 + 6 * whites } });
    expect(isAboard('yellow')).toBe(true);
    expect(whites).toBeGreaterThanOrEqual(3);

    const lifted = yellow.findIndex(({ z }) => z > 0.81);
    for (const rows of [robot, partner]) expect(gap(rows[lifted], yellow[lifted])).toBeCloseTo(0.42, 1);
    for (const rival of ['raider', 'guard']) expect(lengthOf(rowsOf(run, rival))).toBeGreaterThan(40);
    const crossings = partner.filter(({ x }) => Math.abs(x) < 0.1);
    expect(crossings.length).toBeGreaterThan(0);
    expect(crossings.filter(({ y }) => y < 1.5 || y > 3)).toEqual([]);
  },
  3 * MINUTE,
);

it(
  'map-sites: knows each site again, and least squares places them better than the sum of its drives',
  async () => {
    const run = await tracedRun('map-sites', 1, 'rounds=8');
    const { sites, edges, M1, M5, collisions } = run.result.metrics;
    // A short run may find too few sites for the referee, and must have no other fault.
    expect(run.result.reason ?? 'sites, and needs').toMatch(/sites, and needs/);
    expect(sites).toBeGreaterThanOrEqual(12);
    expect(edges).toBeGreaterThan(sites + 2);
    expect(M5).toBeLessThan(Math.min(M1, 0.25));
    expect(collisions).toBe(0);
  },
  MINUTE,
);

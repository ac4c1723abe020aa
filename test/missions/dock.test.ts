import { marsupialJson } from '../support/project.ts';
import { phasesOf, rowsOf, tracedRun } from '../support/traced-run.ts';

/** The published sizes, in metres. They are repeated here so that a change to the models cannot ease the check. */
const SCOUT = { length: 0.18, width: 0.17 };
const BAY = { width: 0.19, depth: 0.2 };
const SWITCH_TRAVEL = 0.015;

const dock = (seed: number, ...settings: string[]) => tracedRun('dock', seed, ...settings);

type Docking = Awaited<ReturnType<typeof dock>>;

/** At each time: how far the scout's nose is past the entrance, and how its body lies to the centre line. */
function wayIn(docking: Docking) {
  const entrances = rowsOf(docking, 'mother.entrance');
  return rowsOf(docking, 'scout').map((scout, index) => {
    const entrance = entrances[index];
    const inward = entrance.heading + Math.PI;
    const [dx, dy, askew] = [scout.x - entrance.x, scout.y - entrance.y, scout.heading - inward];
    const depth = dx * Math.cos(inward) + dy * Math.sin(inward) + (SCOUT.length / 2) * Math.cos(askew);
    const offset = dy * Math.cos(inward) - dx * Math.sin(inward);
    const noseOffset = offset + (SCOUT.length / 2) * Math.sin(askew);
    const lateralError = Math.max(Math.abs(offset), Math.abs(noseOffset));
    const clearance = (BAY.width * Math.cos(askew)) / 2 - lateralError - SCOUT.width / 2;
    return { depth, lateralError, clearance, above: scout.z - entrance.z, motherHeading: entrance.heading };
  });
}

/** The rows from the one on which the nose crosses the entrance. */
function inBay(docking: Docking) {
  const way = wayIn(docking);
  return way.slice(way.findLastIndex(({ depth }) => depth < 0) + 1);
}

function expectDocked(docking: Docking): void {
  expect(docking).toMatchObject({ exitCode: 0, result: { status: 'success', metrics: { collisions: 0 } } });
  const inside = inBay(docking);
  expect(inside[0]?.clearance).toBeCloseTo(docking.result.metrics.clearance as number, 3);
  expect(inside.filter(({ clearance, above }) => clearance <= 0 || Math.abs(above) > 0.001)).toEqual([]);
  expect(new Set(inside.map(({ motherHeading }) => motherHeading)).size).toBe(1);
  expect(inside.at(-1)?.depth).toBeGreaterThan(BAY.depth - SWITCH_TRAVEL);
  expect(inside.at(-1)?.depth).toBeLessThan(BAY.depth);
}

function longestStep(docking: Docking): number {
  const rows = rowsOf(docking, 'scout');
  return Math.max(...rows.map(({ x, y }, i) => Math.hypot(x - (rows[i - 1]?.x ?? x), y - (rows[i - 1]?.y ?? y))));
}

describe('an undisturbed docking', () => {
  let docking: Docking;
  beforeAll(async () => {
    docking = await dock(1);
  });

  test('ends with the scout in the bay, by the true poses', () => {
    expectDocked(docking);
    expect(longestStep(docking)).toBeLessThan(0.01);
  });

  test('takes both robots through the published states', () => {
    expect(phasesOf(docking, 'scout')).toEqual(['linking', 'approaching', 'matching', 'directed', 'docked']);
    expect(phasesOf(docking, 'mother')).toEqual(['linking', 'aligning', 'directing', 'docked']);
  });

  const when = (state: string): number =>
    docking.result.transitions.find((transition) => transition.robot === 'scout' && transition.state === state).t;
  const withFaults = (...faults: string[]) =>
    marsupialJson(['run', 'dock', '--seed', '1', ...faults.flatMap((fault) => ['--fault', fault])]);

  test('survives a silent camera in the creep, and a restart of each robot on the blind stretch', async () => {
    const { status, metrics, transitions } = await withFaults(
      `silence scout.camera at ${when('matching.creeping') + 12}s for 2s`,
      `restart mother at ${when('directed.boarding') + 4}s for 1s`,
      `restart scout at ${when('directed.entering.reckoning') + 6}s for 1s`,
    );
    expect([status, metrics.collisions]).toEqual(['success', 0]);
    const states = transitions.map(({ state }) => state).join(' ');
    expect(states).toMatch(
      /directed.boarding linking.inspecting .*reckoning linking.waking linking.listening \S*stopped/,
    );
  });

  test('stops short of the back wall if the word that it is stowed never comes', async () => {
    const { reason, metrics } = await withFaults('lose stowed messages');
    expect([reason, metrics.collisions]).toEqual([expect.stringMatching(/^scout.*ran out of patience/), 0]);
  });

  test('repeats exactly from its seed', async () => {
    expect(await dock(1)).toEqual(docking);
  });
});

test.each([
  { seed: 2, distance: 0.5, bearing: 0, heading: 0 },
  { seed: 3, distance: 2.6, bearing: 180, heading: 180 },
])('a scout $distance m away at $bearing deg, with its back to the mother, docks', async ({ seed, ...start }) => {
  const docking = await dock(
    seed,
    `distance=${start.distance}m`,
    `bearing=${start.bearing}deg`,
    `heading=${start.heading}deg`,
  );
  const x = (start.distance + 0.325) * Math.cos((start.bearing * Math.PI) / 180);
  expect(rowsOf(docking, 'scout')[0]).toMatchObject({ t: 0, x: expect.closeTo(x, 5), y: expect.closeTo(0, 5) });
  expectDocked(docking);
});

test.each([
  { seed: 4, distance: '2.6m', interrupted: 'approaching' },
  { seed: 5, distance: '0.5m', interrupted: 'matching' },
])(
  'a scout that is dragged away while $interrupted links again, and docks',
  async ({ seed, distance, interrupted }) => {
    const docking = await dock(seed, 'drag=true', `distance=${distance}`);
    expect(longestStep(docking)).toBeGreaterThan(0.49);
    expect(docking.result.metrics.drags).toBe(1);
    expect(phasesOf(docking, 'scout').join(' ')).toContain(`${interrupted} linking approaching`);
    expect(phasesOf(docking, 'mother').join(' ')).toContain('aligning linking aligning');
    expectDocked(docking);
  },
);

test('the published controller docks on one seed and fouls the entrance on another', async () => {
  expectDocked(await dock(5, 'controller=published'));
  const missed = await dock(2, 'controller=published');
  expect(missed).toMatchObject({ exitCode: 1, result: { reason: expect.stringMatching(/^referee: .*out of line/) } });
  expect(wayIn(missed).at(-1)?.clearance).toBeLessThan(0);
});

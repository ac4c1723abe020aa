import { loadMission } from '../../language/load-mission.ts';
import { defineMachine } from '../../machines/define-machine.ts';
import { releasingMother } from '../../machines/index.ts';
import { rowsOf, tracedRun } from '../support/traced-run.ts';
import { verified } from '../verify/model/support.ts';

/** The published sizes, in metres from the mother's centre. They are repeated so that the models cannot ease the check. */
const PLATFORM = { inner: 0.325, outer: 0.575 };
const BAY_SWITCH = 0.14;

const statesOf = ({ result }, machine) =>
  result.transitions.filter((transition) => transition.machine === machine).map(({ state }) => state);

function expectStowed(run, child, level) {
  expect(run).toMatchObject({ exitCode: 0, result: { status: 'success', metrics: { collisions: 0 } } });
  const { x, y, z, heading } = rowsOf(run, child).at(-1);
  // A nose that is askew meets one end of the switch, which is 10 cm wide.
  expect(x - 0.09 - 0.05 * Math.abs(Math.sin(heading))).toBeLessThan(BAY_SWITCH);
  expect(Math.abs(y)).toBeLessThan(0.01);
  expect(z).toBeCloseTo(level, 4);
  expect(rowsOf(run, 'mother').every(({ x, y, heading }) => x === 0 && y === 0 && heading === 0)).toBe(true);
}

function expectParked(run) {
  expect(run).toMatchObject({ exitCode: 0, result: { status: 'success', metrics: { collisions: 0 } } });
  const { x, y, z } = rowsOf(run, 'manipulator').at(-1);
  expect(Math.abs(x - 0.45)).toBeLessThan(0.01);
  expect(Math.abs(y)).toBeLessThan(0.02);
  expect(z).toBeCloseTo(0.03, 4);
}

test('the mother releases the upper scout first, swaps the two, and lifts none that is not wholly on her platform', async () => {
  const run = await tracedRun('serve-bays', 3, 'firstOut=right', 'firstIn=left', 'leftBay=bay-2');
  expectStowed(run, 'left', 0.176);
  expectStowed(run, 'right', 0.01);
  expectParked(run);
  const outAt = (child) => rowsOf(run, child).find(({ x }) => x > 0.9).t;
  expect(outAt('manipulator')).toBeLessThan(outAt('right'));
  expect(outAt('right')).toBeLessThan(outAt('left'));
  for (const child of ['left', 'right']) {
    const riding = rowsOf(run, child).filter(({ z }, index, rows) => index > 0 && z !== rows[index - 1].z);
    expect(riding.length).toBeGreaterThan(20);
    expect(riding.filter(({ x }) => x - 0.09 < PLATFORM.inner || x + 0.09 > PLATFORM.outer)).toEqual([]);
  }
});

test('a scout that is dragged away from a fixed bay with its camera panned starts over, and docks', async () => {
  const run = await tracedRun('dock-fixed', 13, 'drag=true');
  expectStowed(run, 'scout', 0.1);
  expect(statesOf(run, 'fixed-bay-child').join(' ')).toContain('matching.sidling linking approaching matching.sidling');
});

test('the published fixed-bay manoeuvre stops short of the normal, and corrects that by reversing', async () => {
  const run = await tracedRun('dock-fixed', 6, 'controller=published', 'bearing=30deg', 'distance=0.7m', '--errors=0');
  expectStowed(run, 'scout', 0.1);
  const from = run.result.transitions.find(({ state }) => state === 'matching.correcting').t;
  const rows = rowsOf(run, 'scout').filter(({ t }) => t >= from);
  expect(Math.abs(rows[0].y)).toBeCloseTo(0.08, 1);
  expect(Math.max(...rows.map(({ x }) => x)) - rows[0].x).toBeGreaterThan(0.05);
});

test('a scout docks in a fixed bay through a silent camera, restarts of both robots and a blackout in the bay', async () => {
  const faults = [
    'silence scout.camera at 12s for 2s',
    'restart mother at 1s for 1s',
    'restart scout at 22s for 1s',
    'restart mother at 77s for 3s',
    'blackout at 85s for 15s',
  ];
  const start = ['distance=0.8m', 'bearing=0deg', 'heading=180deg'];
  const run = await tracedRun('dock-fixed', 1, ...start, ...faults.map((fault) => `--fault=${fault}`));
  expectStowed(run, 'scout', 0.1);
  expect(statesOf(run, 'fixed-bay-child').join(' ')).toContain(
    'matching.creeping waiting matching.backing matching.creeping',
  );
  // Until it hears her again, it stands in the bay, short of her switch.
  const { x } = rowsOf(run, 'scout').find(({ t }) => t > 99);
  expect(x - 0.09).toBeGreaterThan(BAY_SWITCH);
  expect(x).toBeLessThan(PLATFORM.inner);
});

test('a manipulator that is restarted on the platform is backed off and guided in again, with all errors doubled', async () => {
  const faults = ['silence mother.camera at 12s for 2s', 'restart manipulator at 26.6s for 1s'];
  const run = await tracedRun(
    'dock-guided',
    3,
    'distance=0.6m',
    '--errors=2',
    ...faults.map((fault) => `--fault=${fault}`),
  );
  expectParked(run);
  expect(statesOf(run, 'guided-child').join(' ')).toContain('stopping waiting boarding stopping');
});

test('a manipulator that is dragged away and turned round is guided in', async () => {
  const run = await tracedRun('dock-guided', 3, 'drag=true', 'distance=0.7m');
  expect(run.result.metrics.drags).toBe(1);
  expectParked(run);
});

test('the published controller guides it in from one side', async () => {
  expectParked(await tracedRun('dock-guided', 1, 'controller=published'));
});

describe('the promise that the platform never moves while a child straddles it', () => {
  const outAndBack = (use = []) =>
    loadMission({
      version: 1,
      use,
      robots: {
        mother: { model: 'carrier', do: [{ 'releasing-mother': 'scout' }, { 'stowing-mother': 'scout' }] },
        scout: {
          model: 'tracked-scout',
          start: 'mother.bay',
          do: [
            { 'releasing-child': 'mother' },
            { meet: 'platform-down', among: ['mother'], timeout: '1 min' },
            { 'stowing-child': 'mother' },
          ],
        },
      },
      invariants: {
        safe: 'not (mother.move-lift and (scout.emerging or scout.leaving or scout.boarding or scout.entering or scout.stopping))',
      },
      goals: { stowed: {} },
    });

  test('holds for a release and a stowing in turn', async () => {
    expect(await verified(await outAndBack(), {}, 1)).toMatchObject({ ok: true, complete: true, findings: [] });
  });

  test('is broken by a mother who lowers it before the child has come to rest', async () => {
    const config = structuredClone(releasingMother.config);
    config.states.halting.invoke.onDone = 'lowering';
    const hasty = defineMachine({ ...releasingMother.logic.implementations, inputs: releasingMother.inputs, config });
    const { findings } = await verified(await outAndBack([hasty]), {}, 0);
    expect(findings).toContainEqual(
      expect.objectContaining({ kind: 'invariant', message: expect.stringMatching(/^"safe".*lowering/) }),
    );
  });
});

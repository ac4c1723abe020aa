import { toRadians } from '../../../algorithms/geometry/angles.ts';
import { loadMission } from '../../../index.ts';
import { governed } from '../../../runtime/rig/governor.ts';
import { finish } from '../../support/missions.ts';

/** Where a rover truly comes to rest after a task, and the commands that it gave. */
async function after(task, errors, stated = {}, filters = []) {
  const devices = {
    base: { kind: 'base', track: 0.22, topSpeed: 0.5, lag: 0.1, noise: '5 %', ...stated, errors },
    ...{ odometry: { kind: 'odometry' }, pose: { kind: 'pose' }, compass: { kind: 'compass' } },
  };
  const model = { size: { length: 0.3, width: 0.26, height: 0.2 }, devices };
  const map = { obstacles: [{ at: { x: 1, y: 1 }, size: model.size }] };
  const mission = await loadMission({ version: 1, timeout: 30, model, map, filters, do: [task, { wait: 0.8 }] });
  const { status, reason, seconds, events, notes } = await finish(mission, { truthRate: 5 });
  const commands = events.flatMap(({ type, command }) => (type === 'command' ? command : []));
  return {
    status: reason ?? status,
    seconds,
    commands,
    notes,
    ...events.findLast(({ type }) => type === 'truth').bodies[0],
  };
}

describe.each([
  { deadBand: { left: '1 cm/s', right: '4.5 cm/s' }, lag: '100 %' },
  { deadBand: '4 cm/s', lag: '-50 %' },
])('with the hidden errors %j', (errors) => {
  test.each([
    // The task, and where it must end: within so many metres, and degrees.
    [{ drive: '30 cm' }, [0.3, 0, 0], 0.005, 0.5],
    [{ drive: '-1 cm' }, [-0.01, 0, 0], 0.005, 0.5],
    [{ drive: { distance: '5 cm', pace: '2 cm/s' } }, [0.05, 0, 0], 0.005, 0.5],
    [{ turn: '90 deg' }, [0, 0, 90], 0.01, 0.5],
    [{ turn: '-2 deg' }, [0, 0, -2], 0.01, 0.5],
    [{ 'go-to': { to: { x: 0.3, y: 0.2, heading: 0 }, tolerance: '1 cm' } }, [0.3, 0.2, 0], 0.01, 3],
    [{ 'follow-path': { path: [{ arc: '90 deg', radius: 0.3 }], tolerance: '5 mm' } }, [0.3, 0.3, 90], 0.005, 10],
    [{ 'drive-up-to': { to: { x: 0.6, y: 0 }, reach: 0.4, tolerance: '5 mm' } }, [0.2, 0, 0], 0.006, 1],
    [{ move: { forward: '1 cm/s', for: 3 } }, [0.03, 0, 0], 0.008, 2],
    [{ 'go-round': { aside: 0.2, past: 0.2, pace: '3 cm/s' } }, [0.2, 0.2, 0], 0.05, 10],
  ])('%j arrives', async (task, [x, y, heading], metres, degrees) => {
    const end = await after(task, errors);
    expect(end.status).toBe('success');
    expect(Math.hypot(end.x - x, end.y - y)).toBeLessThan(metres);
    expect(Math.abs(end.heading - toRadians(heading))).toBeLessThan(toRadians(degrees));
  });
});

test('navigate-to does not take a dead band for an obstacle', async () => {
  // It starts with a turn of 6 deg on the spot, for which it asks only 3 cm/s of the wheels.
  const end = await after({ 'navigate-to': { to: { x: 0.8, y: 0.085 } } }, { deadBand: '9 cm/s' });
  expect([end.status, end.notes, end.x]).toEqual(['success', [], expect.closeTo(0.8, 1.3)]);
});

test('friction, which slows every command, is overcome too', async () => {
  const end = await after({ turn: '90 deg' }, { friction: '3 cm/s' });
  expect([end.status, end.heading]).toEqual(['success', expect.closeTo(Math.PI / 2, 1.8)]);
});

test('a stated dead band costs no time to find, and a base without one gets no pulses', async () => {
  const turn = { turn: '90 deg' };
  const [sound, stated, hidden] = [
    await after(turn, {}),
    await after(turn, {}, { deadBand: 0.04 }),
    await after(turn, { deadBand: 0.04 }),
  ];
  expect([stated.seconds < sound.seconds + 0.2, hidden.seconds > sound.seconds + 0.4]).toEqual([true, true]);
  const pauses = ({ commands }) => commands.slice(2, -1).filter(({ turn }) => turn === 0).length;
  expect([pauses(sound), pauses(stated) > 3]).toEqual([0, true]);
  const creep = await after({ move: { forward: 0.01, for: 2 } }, {});
  expect(creep.commands.filter(({ forward }) => forward)).toMatchObject([{ forward: 0.01 }]);
});

describe('a limit below the usual pulse', () => {
  const LIMIT = [{ 'speed-limit': '2 cm/s' }];
  test.each([
    ['a filter, and no dead band', {}, {}, LIMIT, 0.001],
    ['a filter, and a hidden dead band', { deadBand: 0.015 }, {}, LIMIT, 0.006],
    ['a filter, and a stated dead band', {}, { deadBand: 0.019 }, LIMIT, 0.002],
    ['a top speed, and a hidden dead band', { deadBand: 0.015 }, { topSpeed: 0.02 }, [], 0.006],
  ])('does not shorten a slow move: %s', async (_, errors, stated, filters, metres) => {
    const end = await after({ move: { forward: 0.01, for: 5 } }, errors, stated, filters);
    expect(Math.abs(end.x - 0.05)).toBeLessThan(metres);
    expect(Math.max(...end.commands.map(({ forward = 0 }) => forward))).toBeLessThan(0.0201);
  });

  test('does not shorten a slow turn', async () => {
    const end = await after({ move: { turn: 0.05, for: 5 } }, {}, { deadBand: 0.01, topTurnRate: 0.1 });
    expect(end.heading).toBeCloseTo(0.25, 1.6);
  });

  test('does not keep drive from its goal', async () => {
    const end = await after({ drive: '10 cm' }, { deadBand: 0.015 }, {}, LIMIT);
    expect([end.status, end.x]).toEqual(['success', expect.closeTo(0.1, 2)]);
    expect(end.seconds).toBeLessThan(8);
  });

  test.each([
    [undefined, 0.02],
    [0.04, 0.05],
  ])("is told by a rig's ramp, which passes such a pulse whole (dead band %s)", (deadBand, topStartSpeed) => {
    const given = [];
    const device = {
      kind: 'base',
      spec: { track: 0.2, topSpeed: 1, deadBand },
      actuator: { command: (it) => given.push(it) },
    };
    const clock = { now: () => 0, after: () => () => undefined };
    const { spec, actuator } = governed(device, { acceleration: 1 }, { clock });
    actuator.command({ forward: spec.topStartSpeed });
    expect(given).toMatchObject([{ forward: topStartSpeed }]);
  });
});

test('move needs no odometry, and does not fail with it', async () => {
  const devices = { base: { kind: 'base', track: 0.22, topSpeed: 0.5 } };
  const odometry = { kind: 'odometry' };
  for (const more of [{}, { front: odometry, rear: odometry }]) {
    const model = { size: { length: 0.3, width: 0.26, height: 0.2 }, devices: { ...devices, ...more } };
    const mission = await loadMission({ version: 1, model, do: { move: { forward: 0.01, for: 1 } } });
    expect(await finish(mission)).toMatchObject({ status: 'success', seconds: 1 });
  }
});

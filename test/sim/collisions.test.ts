import { join } from 'node:path';
import { EventLog } from '../../core/kernel/event-log.ts';
import { Queue } from '../../core/kernel/queue.ts';
import { Savepoint } from '../../core/kernel/savepoint.ts';
import { defineDriver, loadMission } from '../../index.ts';
import { attachedSite } from '../../runtime/fleet/attached-site.ts';
import { WorldProcess } from '../../runtime/fleet/world-process.ts';
import { Run } from '../../runtime/run.ts';
import { Collisions } from '../../sim/collisions.ts';
import { replayRecording } from '../../verify/index.ts';
import { missionFrom, runSaving } from '../support/checkpoints.ts';
import { finish, missionOf, problemsOf, runText } from '../support/missions.ts';
import { folderWith } from '../support/project.ts';
import { shippedModel, simulate } from '../support/simulated.ts';
import { actuator, flawless, hold, worldWith } from './by-hand.ts';

const size = { length: 0.3, width: 0.26, height: 0.2 };
/** It has no bumper, and its wheels do just as they are told. */
const cart = { size, devices: { base: { kind: 'base', track: 0.22, topSpeed: 1 }, odometry: { kind: 'odometry' } } };
/** Its near face is at x = 0.35 m. */
const crate = { at: { x: 0.5, y: 0 }, size };
const drive = { drive: { distance: 0.5, pace: 0.4 } };
const intoCrate = { version: 1, model: cart, world: { obstacles: [crate] }, do: drive };
const run = async (changes) => finish(await loadMission({ ...intoCrate, ...changes }));

describe('a collision fails the run', () => {
  test('at once, and says who hit what, how fast, where, when, and how to expect it', async () => {
    const { status, reason, seconds, contacts, metrics } = await run({});
    expect([status, metrics.collisions]).toEqual(['failure', 1]);
    expect(reason).toBe(
      `referee: robot ran into an obstacle at 0.40 m/s, at (0.35, 0.00) after ${seconds.toFixed(2)} s. ` +
        'If that is expected, give the mission or its world "contacts: [{ mover: robot, mayTouch: obstacles }]"',
    );
    const [x, y, speed] = [0.35, 0, 0.4].map((value) => expect.closeTo(value, 2));
    expect(contacts).toEqual([
      { mover: 'robot', other: 'an obstacle', expected: false, count: 1, t: seconds, x, y, speed },
    ]);
  });

  const map = {
    'map.pgm': 'P2 2 1 1 1 0',
    'map.yaml':
      'image: map.pgm\nresolution: 0.6\norigin: [-0.25, -0.3, 0]\nnegate: 0\noccupied_thresh: 0.65\nfree_thresh: 0.2',
  };
  test.each([
    ['a wall', { world: { walls: [{ through: [-1, 1].map((y) => ({ x: 0.4, y })) }] } }],
    ['Tom’s crate', { world: { obstacles: [{ ...crate, name: 'Tom’s crate' }] } }],
    ['parcel', { world: { items: { parcel: crate } } }],
    ['a wall of the map', { world: 'map.yaml' }],
    ['other', { robots: { robot: { model: cart, do: drive }, other: { model: cart, start: crate.at } } }],
  ])('with %s, unless the line that it offers is added', async (other, setting) => {
    const text = Object.entries({ version: 1, ...(!setting.robots && { model: cart, do: drive }), ...setting })
      .map(([key, value]) => `${key}: ${JSON.stringify(value)}\n`)
      .join('');
    const { status, reason } = await runText(text, map);
    expect([status, reason]).toEqual(['failure', expect.stringContaining(`robot ran into ${other} at 0.40 m/s`)]);
    expect(await runText(text + /"(contacts: .*)"/.exec(reason)[1], map)).toMatchObject({
      ...{ status: 'success', metrics: { collisions: 1 } },
      contacts: [{ other, expected: true, count: 1 }],
    });
  });

  test('of a rover that drives at a box which only its bumper feels', async () => {
    const world = { extends: 'yard', obstacles: [{ at: { x: 1.3, y: 0 }, size: { ...size, height: 1 } }] };
    expect(await run({ world, model: 'rover', do: { drive: 2.5 } })).toMatchObject({ status: 'failure' });
  });

  test('also in a clean-up, after the tree has succeeded', async () => {
    const result = await run({ do: { race: [{ wait: 0.1 }, { do: 'wait', finally: drive }] } });
    expect(result).toMatchObject({ status: 'failure', reason: expect.stringContaining('ran into an obstacle') });
  });

  test('and that replays', async () => {
    const [mission, record] = [await loadMission(intoCrate), join(folderWith(), 'run.mcap')];
    expect((await finish(mission, { record })).status).toBe('failure');
    expect(await replayRecording(record, { mission })).toMatchObject({ identical: true, complete: true });
  });

  test('of a robot in another process, and of its world', async () => {
    const plan = (await loadMission(intoCrate)).plan();
    const world = new WorldProcess(plan, plan.world);
    const robot = new Run(plan, { site: attachedSite(await world.listen(), ['robot']), speed: 1 });
    const failed = { status: 'failure', reason: expect.stringContaining('robot ran into an obstacle') };
    expect(await Promise.all([world.run(), robot.done])).toMatchObject([
      { ...failed, contacts: [{ expected: false }] },
      failed,
    ]);
  });

  test('of a rig whose twin collides, and stops the real wheels', async () => {
    const wire = [];
    const wheels = defineDriver({
      ...{ name: 'wheels', summary: '', stopsByItself: true },
      devices: () => ({ base: { kind: 'base', actuator: true, spec: shippedModel('rover').devices.base } }),
      open(_, outlet) {
        outlet.recover();
        return { actuators: { base: { command: () => wire.push('go'), stop: () => wire.push('stop') } }, close() {} };
      },
    });
    const rig = { version: 1, use: [wheels], drivers: { wheels: {} }, simulated: ['odometry'] };
    const result = await finish(await loadMission(intoCrate, { rig }));
    expect(result).toMatchObject({ status: 'failure', reason: expect.stringContaining('ran into an obstacle') });
    expect([wire.includes('go'), wire.at(-1)]).toEqual([true, 'stop']);
  });
});

describe('"contacts"', () => {
  const named = { obstacles: [{ ...crate, name: 'crate' }], items: { parcel: { at: { x: 0, y: 2 }, size } } };
  test.each([
    [{ mover: 'robot', mayTouch: 'crate' }, 'success'],
    [{ mover: 'robots', mayTouch: ['walls', 'obstacles'] }, 'success'],
    [{ mover: 'robot', mayTouch: 'anything', upTo: '0.5 m/s' }, 'success'],
    [{ mover: 'robot', mayTouch: 'crate', upTo: '0.3 m/s' }, 'failure'],
    [{ mover: 'robot', mayTouch: ['walls', 'items', 'map', 'robots'] }, 'failure'],
    [{ mover: 'parcel', mayTouch: 'anything' }, 'failure'],
  ])('with %j gives %s, in a mission as in a world', async (entry, status) => {
    expect((await run({ world: named, contacts: [entry] })).status).toBe(status);
    expect((await run({ world: { ...named, contacts: [entry] } })).status).toBe(status);
  });

  test('that names nothing is refused, at its place', async () => {
    const text = `version: 1
model: rover
do: succeed
world: { contacts: [{ mover: walls, mayTouch: robot }] }
contacts: [{ mover: robot, mayTouch: [wals] }]`;
    expect((await problemsOf(text)).sort()).toEqual([
      expect.stringMatching(/^mission.yaml:4:30 error: There is no robot or item "walls"/),
      expect.stringMatching(/^mission.yaml:5:38 error: .* "wals". Did you mean "walls"\?/),
    ]);
    await expect(missionOf('version: 1\ndo: succeed\ncontacts: [{ mover: a, mayTouch: b }]')).rejects.toThrow(
      /Nothing is simulated/,
    );
  });

  test.each([
    [0, []],
    [0.3, [expect.stringMatching(/^b ran into a at 0.70 m\/s/)]],
  ])('lets one robot run into another, which is to blame only if it came too: at %d m/s', async (forward, fouls) => {
    const robots = {
      a: { model: flawless('rover') },
      b: { model: flawless('rover'), start: { x: 1, heading: Math.PI } },
    };
    const world = simulate({ world: worldWith({ contacts: [{ mover: 'a', mayTouch: 'b' }] }), robots });
    actuator(world, 'a', 'base').command({ forward: 0.4 });
    await hold(world, 'b', 'base', { forward }, 2);
    await hold(world, 'b', 'base', { turn: 1 }, 0.5);
    expect(world.fouls).toEqual(fouls);
  });

  test('is honoured by the referee of a route, whose mayTouch expects anything', async () => {
    const referee = { kind: 'route', robot: 'robot', through: [{ x: 0.2, y: 0 }] };
    const contacts = [{ mover: 'robot', mayTouch: 'crate' }];
    expect((await run({ world: { ...named, referee, contacts } })).status).toBe('success');
    expect((await run({ world: { ...named, referee: { ...referee, mayTouch: true } } })).status).toBe('success');
  });
});

describe('a bumper', () => {
  /** The rover goes on at `forward` for `late` seconds after its body has met the crate. */
  async function bump(forward, late, heading = 0) {
    const world = simulate({
      world: worldWith({ obstacles: [crate] }),
      robots: { rover: { model: flawless('rover', { base: { lag: 0.1 } }), start: { heading } } },
    });
    await hold(world, 'rover', 'base', { forward }, 0.1 + 0.2 / Math.abs(forward) + late);
    await world.run(2);
    return world.simulation.verdict();
  }

  test.each([0.05, 0.3])("'s gentle touch at %d m/s is expected", async (speed) => {
    expect(await bump(speed, 0.1)).toMatchObject({ contacts: [{ expected: true, count: 1 }] });
  });

  test.each([
    [0.5, 0, 0, /over the 0.35 m\/s of a bumper's gentle touch/],
    [0.3, 1, 0, /pushed on into its closed bumper/],
    [0.02, 2, 0, /pushed on into its closed bumper/],
    [-0.1, 0.1, Math.PI, /ran into an obstacle at 0.10 m\/s, at \(0.35, 0.00\) after [\d.]+ s\. If/],
  ])('does not excuse %d m/s for %d s more', async (speed, late, heading, reason) => {
    const contacts = [{ expected: false, count: 1 }];
    expect(await bump(speed, late, heading)).toMatchObject({ failure: expect.stringMatching(reason), contacts });
  });
});

describe('an arm collides', () => {
  const low = { azimuth: Math.PI / 2, reach: 0.3, height: 0.08, pitch: 0, suction: false };
  const withBench = (at) =>
    simulate({
      world: worldWith({ obstacles: [{ name: 'bench', at, size: { length: 0.4, width: 0.2, height: 0.1 } }] }),
      robots: { robot: { model: flawless('wheeled-manipulator', { laser: { standby: true } }) } },
    });

  test('when its cup is pressed into something', async () => {
    const world = withBench({ x: 0, y: 0.32 });
    await hold(world, 'robot', 'arm', low, 5);
    expect(world.fouls).toEqual([expect.stringMatching(/^robot ran into bench at 0\.\d+ m\/s, at \(.*, 0\.[23]\d\)/)]);
  });

  test('when its robot drives it into something', async () => {
    const world = withBench({ x: 0.6, y: 0.32 });
    await hold(world, 'robot', 'arm', low, 5);
    expect(world.fouls).toEqual([]);
    await hold(world, 'robot', 'base', { forward: 0.2 }, 3);
    expect(world.fouls).toEqual([expect.stringMatching(/^robot ran into bench at 0.20 m\/s, at \(0.40, /)]);
  });
});

describe('a run that is resumed', () => {
  test('from any save after a collision in a clean-up still fails, and reports it', async () => {
    const cleanUp = [drive, { drive: -0.2 }, { wait: 1 }];
    const mission = await missionFrom({
      ...intoCrate,
      do: { race: [{ wait: 0.1 }, { do: 'wait', finally: cleanUp }] },
    });
    const { saves, reason, contacts } = await runSaving(mission);
    const later = saves.filter(({ seconds, isFinished }) => seconds > contacts[0].t + 1 || isFinished);
    expect(later.length).toBeGreaterThan(2);
    for (const { text } of later)
      expect(await runSaving(mission, { from: text })).toMatchObject({
        ...{ status: 'failure', reason, metrics: { collisions: 1 } },
        contacts: [{ expected: false, count: 1 }],
      });
  });

  test('from a checkpoint of version 0.1 that has counted one fails, unless its world expects contacts', () => {
    const failureIn = (fields) =>
      new Collisions(worldWith(fields), new EventLog(new Queue()), new Savepoint({ own: 1 })).failure;
    expect(failureIn({})).toMatch(/collision before the run was resumed/);
    expect(failureIn({ contacts: [{ mover: 'robots', mayTouch: 'walls' }] })).toBeUndefined();
  });
});

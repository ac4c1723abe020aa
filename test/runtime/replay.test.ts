import { setTimeout as sleep } from 'node:timers/promises';
import fc from 'fast-check';
import { first, map, timeout } from 'rxjs';
import { defineService, defineSkill, loadMission } from '../../index.ts';
import { replayRecording } from '../../verify/index.ts';
import { recordingPath, recordOnBench, sensor } from '../support/bench-site.ts';
import { finish, IN_THE_YARD, missionOf } from '../support/missions.ts';

async function record(mission, options = {}, meanwhile = undefined) {
  const path = recordingPath();
  return { path, ...(await finish(mission, { ...options, record: path }, meanwhile)) };
}

async function expectIdentical(path, mission = undefined) {
  const { firstDifference, identical, compared } = await replayRecording(path, { mission });
  expect(firstDifference).toBeUndefined();
  expect(identical).toBe(true);
  expect(compared).toBeGreaterThan(1);
}

describe('a changed mission', () => {
  const mission = () =>
    missionOf(`${IN_THE_YARD}params: { limit: 0.5 m, rest: 2 s, patience: 60 s }
do:
  - race: [wait-until: odometry.x > limit, drive: 2 m]
    timeout: $patience
  - wait: $rest
  - turn: 30 deg
`);
  const recorded = { path: '', events: [] };
  beforeAll(async () => Object.assign(recorded, await record(await mission())));
  const crossing = (x) => recorded.events.find(({ sensor, value }) => sensor === 'odometry' && value.x > x).t;
  const differenceWith = async (set) => (await replayRecording(recorded.path, { set })).firstDifference;

  test('with a lower threshold differs at the sample that crosses it', async () => {
    const { t, message } = await differenceWith({ limit: '0.3 m' });
    expect(t).toBe(crossing(0.3));
    expect(message).toMatch(/robot's node ".*wait-until" succeeds\. In the recording/);
  });

  test('with a higher threshold differs where the old one was crossed', async () => {
    const { t, message } = await differenceWith({ limit: '0.8 m' });
    expect(t).toBe(crossing(0.5));
    expect(message).toMatch(/robot's node ".*wait-until" succeeds/);
  });

  test('with a shorter timer differs when that fires', async () => {
    const { t, message } = await differenceWith({ rest: '1.234 s' });
    expect(t).toBeCloseTo(crossing(0.5) + 1.234, 6);
    const then = Number((crossing(0.5) + 2).toFixed(6));
    expect(message).toBe(
      `At ${t} s, robot's skill "sequence/wait" succeeds. In the recording, that happens only at ${then} s.`,
    );
  });

  test('with a longer timer differs when the old one fired', async () => {
    const { t, message } = await differenceWith({ rest: '3 s' });
    expect(t).toBeCloseTo(crossing(0.5) + 2, 6);
    expect(message).toBe(
      `At ${t} s in the recording, robot's skill "sequence/wait" succeeds. Now that does not happen then.`,
    );
  });

  test('whose change never comes into play is identical', async () => {
    expect(await differenceWith({ patience: '50 s' })).toBeUndefined();
  });
});

describe('a changed tree', () => {
  const differenceOf = async (before, after, meanwhile = undefined) => {
    const [then, now] = await Promise.all([before, after].map((tree) => missionOf(`${IN_THE_YARD}do: ${tree}`)));
    const { path, seconds } = await record(then, {}, meanwhile);
    return { ended: seconds, ...(await replayRecording(path, { mission: now })).firstDifference };
  };

  test.each(['{ drive: 20 cm }', '[drive: 20 cm]'])('with a second drive after %s differs there', async (before) => {
    const { t, ended, message } = await differenceOf(before, '[drive: 20 cm, drive: 20 cm]');
    expect(t).toBeCloseTo(ended, 1);
    expect(message).toMatch(/"sequence\/drive#2" starts/);
  });

  test.each([
    ['renamed', '{ name: all, sequence: [{ wait: 1 s, name: rest }, wait: 2 s] }'],
    ['regrouped', '[[{ wait: 1 s, timeout: 5 s }], wait: 2 s]'],
    ['given a leaf that never runs', '[fallback: [{ wait: 9 s, guard: false }, wait: 1 s], wait: 2 s]'],
  ])('that is only %s is identical', async (_, after) => {
    expect((await differenceOf('[wait: 1 s, wait: 2 s]', after)).message).toBeUndefined();
  });

  test.each([
    ['[wait: 3 s, log: hi, wait: 2 s, wait: 1 s]', 1],
    ['[wait: 1 s, wait: 2 s, log: hi]', 1],
  ])('that has become %s differs when it first behaves otherwise', async (after, t) => {
    expect((await differenceOf('[wait: 1 s, log: hi, wait: 2 s]', after)).t).toBe(t);
  });

  test('that takes another branch differs, though the leaf there is of the same type', async () => {
    const tree = (flag) => `[wait: 1 s, fallback: [{ log: near, guard: ${flag} }, log: far]]`;
    expect(await differenceOf(tree(true), tree(false))).toMatchObject({ t: 1 });
  });

  test("gives an operator's result to the leaf under its new name", async () => {
    const force = (run) =>
      run.events.subscribe(({ isLeaf, robot, path, status }) => {
        if (isLeaf && status === 'running') run.command({ type: 'force', robot, path, result: 'success' });
      });
    const { ended, message } = await differenceOf('[wait: 9 s]', '[{ wait: 9 s, name: rest }]', force);
    expect([ended, message]).toEqual([0, undefined]);
  });
});

describe('ties between inputs and timers', () => {
  const tenths = fc.integer({ min: 0, max: 3 }).map((count) => `${count / 10} s`);
  const event = fc.constantFrom('x', 'y');
  const treeFor = (peer) =>
    fc.letrec((tie) => {
      const some = fc.array(tie('node'), { minLength: 2, maxLength: 3 });
      const leaves = [
        fc.record({ wait: tenths }),
        fc.record({ send: event, to: fc.constant(peer) }),
        fc.record({ receive: event, timeout: fc.constantFrom('0.1 s', '0.2 s'), force: fc.constant('success') }),
        fc.record({ race: fc.tuple(fc.record({ receive: event }), fc.record({ wait: tenths })) }),
      ];
      const controls = ['sequence', 'race', 'parallel'].map((key) => fc.record({ [key]: some }));
      return { node: fc.oneof({ maxDepth: 3 }, fc.oneof(...leaves), ...controls) };
    }).node;
  const teams = fc.record({ a: treeFor('b'), b: treeFor('a') });
  const missionFor = ({ a, b }) =>
    loadMission({ version: 1, robots: { a: { do: { do: a, repeat: 3 } }, b: { do: { do: b, repeat: 3 } } } });

  test('replay in their order, in random missions whose link has no delay', () =>
    fc.assert(
      fc.asyncProperty(teams, async (team) => {
        const mission = await missionFor(team);
        await expectIdentical((await record(mission)).path, mission);
      }),
      { numRuns: 60 },
    ));

  test('replay in their order when an operator cuts in after any event', () => {
    const robot = fc.constantFrom('a', 'b');
    const command = fc.oneof(
      { weight: 3, arbitrary: fc.record({ type: fc.constant('send'), robot, event }) },
      fc.record({ type: fc.constant('force'), result: fc.constantFrom('success', 'failure') }),
      fc.record({ type: fc.constantFrom('stop', 'emergency-stop') }),
    );
    return fc.assert(
      fc.asyncProperty(teams, fc.array(fc.tuple(fc.nat(80), command), { minLength: 1 }), async (team, cuts) => {
        const mission = await missionFor(team);
        let [count, leaf] = [0, undefined];
        const meddle = (run) =>
          run.events.subscribe((heard) => {
            const index = count++;
            if (heard.isLeaf) leaf = { robot: heard.robot, path: heard.path };
            for (const [at, given] of cuts)
              if (at === index && (leaf || given.type !== 'force'))
                run.command({ ...given, ...(given.type === 'force' && leaf) });
          });
        await expectIdentical((await record(mission, {}, meddle)).path, mission);
      }),
      { numRuns: 40 },
    );
  });

  test('replay in their order in live runs, with inputs from outside', async () => {
    const live = async ([team, gaps]) => {
      const mission = await missionFor(team);
      const meddle = async (run) => {
        for (const [index, gap] of gaps.entries())
          await sleep(gap).then(() => run.send('ab'[index % 2], 'xyy'[gap % 3]));
        await run.stop();
      };
      await expectIdentical((await record(mission, { speed: 1 }, meddle)).path, mission);
    };
    const gaps = fc.array(fc.integer({ min: 0, max: 100 }), { minLength: 15, maxLength: 20 });
    await Promise.all(fc.sample(fc.tuple(teams, gaps), 12).map(live));
  });

  test.each([
    ['before', 'success', (queue, feed) => queue.after(1, feed)],
    ['after', 'failure', (queue, feed) => queue.after(0.5, () => queue.after(0.5, feed))],
  ])('a sample just %s a timeout of the same microsecond gives %s again', async (_, status, schedule) => {
    const hear = defineSkill({
      name: 'hear',
      summary: '.',
      reads: ['bell'],
      run: ({ bell, clock }) => bell.samples$.pipe(timeout({ first: 1000, scheduler: clock.scheduler }), first()),
    });
    const model = { size: { length: 1, width: 1, height: 1 }, devices: { bell: { kind: 'input' } } };
    const mission = await loadMission({
      version: 1,
      use: [hear],
      model,
      do: 'hear',
    });
    const bell = sensor('input');
    const { run, path } = recordOnBench(mission, { bell }, ({ queue }) =>
      schedule(queue, () => bell.samples$.next({ value: true })),
    );
    expect(await run.done).toMatchObject({ status, seconds: 1 });
    await expectIdentical(path, mission);
  });
});

describe('inputs', () => {
  const rover = (rest) => missionOf(`${IN_THE_YARD}${rest}`);

  test('an emergency stop replays from any point of an instant', async () => {
    const mission = await rover('do: { drive: 1 m, finally: { drive: -5 cm } }');
    for (let at = 0; at < 30; at++) {
      let count = 0;
      const stop = (run) => run.events.subscribe(() => count++ === at && run.emergencyStop());
      const { path, status } = await record(mission, {}, stop);
      expect(status).toBe('stopped');
      await expectIdentical(path, mission);
    }
  });

  test("a service's samples are worked out again, not fed back", async () => {
    const trip = (factor) =>
      defineService({
        name: 'trip',
        summary: 'How far it has come.',
        reads: ['odometry'],
        publishes: 'trip',
        run: ({ odometry }) => odometry.samples$.pipe(map(({ x }) => ({ far: x * factor }))),
      });
    const tree = { race: [{ 'wait-until': 'trip.far > 0.4' }, { drive: '2 m' }] };
    const missionWith = (factor) =>
      loadMission({ version: 1, use: [trip(factor)], model: 'rover', services: ['trip'], do: tree });
    const { path } = await record(await missionWith(1));
    await expectIdentical(path, await missionWith(1));
    expect((await replayRecording(path, { mission: await missionWith(0.5) })).identical).toBe(false);
  });

  test("a sensor's fault, an actuator's throw and two samples in one instant replay", async () => {
    const mission = await rover(`do:
  - { drive: 1 m, force: success }
  - { drive: 1 m, force: success }
  - { wait-until: button.value and battery.level > 0.5, timeout: 5 s }
  - { wait-until: button.value != (battery.level > 0.5), timeout: 2 s, invert: true }
`);
    const [odometry, button, battery] = [sensor('odometry'), sensor('input'), sensor('battery')];
    let commands = 0;
    const command = () => {
      if (++commands === 3) throw new Error('the motor is too hot');
    };
    const spec = mission.plan().robots[0].model.devices.base;
    const devices = { odometry, button, battery, base: { kind: 'base', spec, actuator: { command, stop() {} } } };
    const both = (value) => () => {
      button.samples$.next({ value });
      battery.samples$.next({ level: Number(value) });
    };
    const { run, path } = recordOnBench(mission, devices, ({ queue }) => {
      for (let step = 0; step < 20; step++)
        queue.after(step / 10, () => odometry.samples$.next({ x: step / 100, y: 0, heading: 0 }));
      queue.after(2, () => odometry.faults$.next('it is unplugged'));
      for (const [t, value] of [
        [0, false],
        [3, true],
        [4, false],
      ])
        queue.after(t, both(value));
    });
    const reasons = [];
    run.events.subscribe(({ type, reason }) => type === 'task' && reason && reasons.push(reason));
    expect(await run.done).toMatchObject({ status: 'success', seconds: 5 });
    expect(reasons).toEqual([expect.stringContaining('too hot'), expect.stringContaining('unplugged')]);
    await expectIdentical(path, mission);
  });

  test('a calendar that jumps replays', async () => {
    const mission = await missionOf('version: 1\ntimeout: 100 s\ndo: { log: Good morning, at: "07:30" }');
    let [queue, epoch] = [undefined, Date.parse('2031-05-06T05:00:00Z')];
    const calendar = { zone: 'UTC', now: () => epoch + queue.now() * 1000 };
    const jump = (context) => {
      queue = context.queue;
      queue.after(2, () => (epoch += 2.5 * 3600_000 - 10_000));
    };
    const { run, path } = recordOnBench(mission, {}, jump, { site: { calendar } });
    expect(await run.done).toMatchObject({ status: 'success', seconds: 10 });
    await expectIdentical(path);
  });

  test("a referee's foul and a crash replay", async () => {
    const mission = await missionOf('version: 1\ndo: { wait: 9 s }');
    for (const intervention of [
      { type: 'foul', reason: 'it hit the wall' },
      { type: 'abort', status: 'failure', reason: 'a crash' },
    ]) {
      const { run, path } = recordOnBench(mission, {}, ({ queue, intervene }) =>
        queue.after(1, () => intervene(intervention)),
      );
      expect(await run.done).toMatchObject({ status: 'failure', seconds: 1 });
      await expectIdentical(path);
    }
  });

  test('a mission that was given as data must be given again', async () => {
    const { path } = await record(await loadMission({ version: 1, do: 'succeed' }));
    await expect(replayRecording(path)).rejects.toThrow(/given by a program/);
  });
});

// What the driver does about the ways of real servers. Most of these wait in real time, so they run side by side.

import { setTimeout as sleep } from 'node:timers/promises';
import { parsePorts } from '../../core/values/ports.ts';
import { attachDriver } from '../../drivers/attach.ts';
import { rosbridge } from '../../drivers/rosbridge/index.ts';
import { KINDS } from '../../missions/index.ts';
import { RosbridgeEmulator, STATUS } from '../support/emulators/rosbridge.ts';
import { until } from '../support/pty.ts';

const NAVIGATE = '/navigate_to_pose';
const SETTINGS = {
  silence: 60,
  cancelWithin: 30,
  topics: { base: { topic: '/cmd_vel', type: 'Twist' } },
  actions: { navigator: { name: NAVIGATE, type: 'nav2_msgs/action/NavigateToPose' } },
  services: { slow: { name: '/slow', timeout: 60 } },
};
const GO = { ticket: 1, request: {} };
const SERVERS = [
  ['Jazzy', { isJazzy: true }],
  ['Humble', { isJazzy: false }],
  ['Humble with goals in threads and no rosapi', { isJazzy: false, goalsBlock: false, hasRosapi: false }],
];
/** Long enough for several repeats of a command or a cancel, to show that something does not happen. */
const aWhile = () => sleep(700);

/** Runs `body` with a started driver on a server of its own. */
async function using({ settings = {}, prepare = (_server) => {}, url = (it) => it, ...options }, body) {
  const server = await RosbridgeEmulator.open(options);
  prepare(server);
  const given = parsePorts(rosbridge.settings, { ...SETTINGS, url: url(server.url), ...settings }, 'input');
  const { devices, ready, close } = attachDriver(rosbridge, given, { input: queueMicrotask, now: () => 0 }, KINDS);
  const [actuators, samples, faults] = [{}, {}, {}];
  for (const [name, { actuator, samples$, faults$ }] of Object.entries(devices)) {
    actuators[name] = actuator;
    samples$?.subscribe((sample) => (samples[name] = sample));
    faults$.subscribe((fault) => (faults[name] = fault));
  }
  const isDriven = () => server.wheels.goals.some(Boolean);
  const drive = () => {
    actuators.base.command({ forward: 0.2 });
    return until(isDriven);
  };
  const navigate = (manner = {}) => {
    server.onGoal = (goal) => goal.accept(manner).feedback({});
    actuators.navigator.command(GO);
    return until(() => samples.navigator?.status === 'running' && server.goals.at(-1));
  };
  const emergencyStop = () => {
    for (const actuator of Object.values(actuators)) actuator?.stop('emergency');
  };
  try {
    const refusal = await ready;
    await body({ ...actuators, server, samples, faults, refusal, close, isDriven, drive, navigate, emergencyStop });
  } finally {
    server.actions.restart();
    await close().catch(() => undefined);
    await server.close();
  }
}

describe.each(SERVERS)('on %s', (_, options) => {
  test.concurrent('the last zero arrives, though the queue stalls as the driver closes', () =>
    using(options, async ({ server, base, drive, isDriven, close }) => {
      await drive();
      setTimeout(server.stall(), 600);
      base.stop('release');
      await close();
      expect(isDriven()).toBe(false);
    }));

  test.concurrent('a stop and a cancel arrive during a call of a service', () =>
    using(options, async ({ server, slow, drive, navigate, isDriven, emergencyStop, close }) => {
      server.services['/slow'] = () => new Promise(() => undefined);
      await drive();
      const goal = await navigate();
      slow.command(GO);
      await until(() => server.ops('call_service').some(({ service }) => service === '/slow'));
      emergencyStop();
      await close();
      expect([isDriven(), goal.state]).toEqual([false, 'ended']);
    }));

  test.concurrent("a halt cancels its own goal, and spares another client's", () =>
    using(options, async ({ server, navigator, navigate, close }) => {
      (await navigate()).end(STATUS.succeeded);
      const other = server.actions.add(NAVIGATE).accept();
      await aWhile();
      navigator.command({ ...GO, ticket: 2 });
      const goal = await until(() => server.goals[2]);
      navigator.stop('release');
      await close();
      expect([goal.state, other.state]).toEqual(['ended', 'accepted']);
    }));

  test.concurrent('after a drop, nothing works while the cancel fails, nor while the goal is CANCELING', () =>
    using(options, async ({ server, faults, navigate }) => {
      const goal = await navigate({ isSlow: true });
      let failures = 0;
      server.services[`${NAVIGATE}/_action/cancel_goal`] = () => {
        throw new Error(failures++ % 2 ? 'Timeout exceeded while waiting for service response' : 'It does not exist');
      };
      server.cut();
      await until(() => failures > 0);
      await aWhile();
      expect(faults.base).toMatch('is being cancelled');
      server.services[`${NAVIGATE}/_action/cancel_goal`] = undefined;
      await until(() => goal.state === 'canceling');
      await aWhile();
      expect(faults.base).toMatch('is being cancelled');
      goal.end(STATUS.canceled);
      await until(() => faults.base === undefined);
    }));

  test.concurrent("an emergency stop ends a goal that outlived an earlier run's client", () =>
    using({ ...options, prepare: (server) => server.actions.add(NAVIGATE).accept({ isSlow: true }) }, async (it) => {
      const [goal] = it.server.goals;
      it.emergencyStop();
      const closed = it.close().then(() => goal.state);
      await until(() => goal.state === 'canceling', 'the cancel', 10);
      await aWhile();
      goal.end(STATUS.canceled);
      expect(await closed).toBe('ended');
    }));

  test.concurrent.each([
    ['rejected', (server) => (server.onGoal = (goal) => goal.reject()), /rejected/],
    ['without a server', (server) => server.actions.absent.add(NAVIGATE), /no action server/i],
  ])('a goal that is %s fails with that reason, and holds nothing up', (_how, prepare, reason) =>
    using({ ...options, prepare }, async ({ navigator, samples, drive, emergencyStop, close }) => {
      navigator.command(GO);
      await until(() => samples.navigator?.status === 'failed', 'the failure', 20);
      expect(samples.navigator.reason).toMatch(reason);
      await drive();
      emergencyStop();
      await close();
    }),
  );

  test.concurrent.each([
    ['Twist', 'TwistStamped'],
    ['TwistStamped', 'Twist'],
  ])('a base that is written as %s drives and stops a robot that takes %s', (type, twist) =>
    using({ ...options, twist, settings: { topics: { base: { topic: '/cmd_vel', type } } } }, async (it) => {
      it.base.command({ forward: 0.2 });
      await until(it.isDriven, 'the wheels to turn', 15);
      await it.close();
      expect(it.isDriven()).toBe(false);
    }),
  );
});

test.concurrent('a goal that gives no feedback is left to run', () =>
  using({ isJazzy: false }, async ({ server, navigator, samples }) => {
    server.onGoal = (goal) => goal.accept();
    navigator.command(GO);
    await sleep(5000);
    server.goals[0].end(STATUS.succeeded);
    await until(() => samples.navigator.status !== 'sent');
    expect(samples.navigator.status).toBe('succeeded');
  }));

test.concurrent("an earlier run's goal is left alone by a driver that only listens, and ended before the base moves", () =>
  using({ prepare: (server) => server.actions.add(NAVIGATE).accept({ isSlow: true }) }, async (it) => {
    const [goal] = it.server.goals;
    await aWhile();
    expect(goal.state).toBe('accepted');
    it.base.command({ forward: 0.2 });
    await aWhile();
    expect(it.isDriven()).toBe(false);
    await until(() => goal.state === 'canceling');
    goal.end(STATUS.canceled);
    await until(it.isDriven);
  }));

test.concurrent('a robot that has restarted during a goal works again', () =>
  using({}, async ({ server, faults, navigate }) => {
    await navigate();
    server.actions.restart();
    server.cut();
    await until(() => faults.base);
    await until(() => faults.base === undefined);
  }));

test.concurrent('a stop goes by a new connection if the queue of the old one stays stuck', () =>
  using({ settings: { cancelWithin: 8 } }, async ({ server, drive, isDriven, close }) => {
    await drive();
    server.stall();
    await close();
    expect(isDriven()).toBe(false);
  }));

test.concurrent.each([
  [
    'a server that has gone',
    (it) => it.drive().then(() => it.server.close()),
    /zero on \/cmd_vel .* cannot be reached/,
  ],
  ['a goal that refuses', (it) => it.navigate({ isStubborn: true }), /goal of \/navigate_to_pose .* refuses/],
  ['a goal that stays CANCELING', (it) => it.navigate({ isSlow: true }), /goal of \/navigate_to_pose may still/],
])('with %s, closing says that the stop is not confirmed, and gives away no secret', (_, act, doubt) => {
  const url = (plain) => `${plain.replace('//', '//ann:hush1@')}/hush2?token=hush3`;
  return using({ url, settings: { cancelWithin: 1 } }, async (it) => {
    await act(it);
    it.emergencyStop();
    const said = await it.close().catch(String);
    expect(said).toMatch('The stop is not confirmed');
    expect(said).toMatch(doubt);
    expect(JSON.stringify([said, it.faults])).not.toMatch('hush');
  });
});

describe('a topic that is written', () => {
  const [bool, float] = ['std_msgs/msg/Bool', 'std_msgs/msg/Float32'];
  const dataOn = (server, topic) => server.published[topic]?.map(({ data }) => data);

  test.concurrent('has its last message delivered before the driver closes', () =>
    using({ settings: { topics: { lamp: { topic: '/lamp', type: bool, publish: true } } } }, async (it) => {
      setTimeout(it.server.stall(), 600);
      it.lamp.command({ data: true });
      await it.close();
      expect(dataOn(it.server, '/lamp')).toEqual([true]);
    }));

  test.concurrent('does not start if ROS has another type for it', () => {
    const topics = { lamp: { topic: '/lamp', type: bool, publish: true } };
    return using({ settings: { topics }, types: { '/lamp': float } }, ({ refusal }) =>
      expect(refusal).toMatch('/lamp is of the type std_msgs/msg/Float32'),
    );
  });

  test.concurrent('is zeroed at the end if it is a plain twist', () => {
    const topics = { raw: { topic: '/cmd_vel', type: 'Twist', plain: true, publish: true } };
    return using({ settings: { topics } }, async ({ raw, isDriven, close }) => {
      raw.command({ linear: { x: 0.2 }, angular: { z: 0 } });
      raw.stop('release');
      await until(isDriven);
      await close();
      expect(isDriven()).toBe(false);
    });
  });

  test.concurrent('is an output if it has a safe value, which a drop and the end restore unless it holds a load', () => {
    const pump = { topic: '/pump', type: float, safe: 0, max: 1 };
    const magnet = { topic: '/magnet', type: bool, safe: false, holdsLoad: true };
    return using({ settings: { topics: { pump, magnet } } }, async (it) => {
      expect(() => it.pump.command(2)).toThrow('from 0 to 1');
      it.pump.command(0.5);
      it.pump.stop('release');
      it.magnet.command(true);
      await until(() => it.server.published['/magnet']);
      it.server.cut();
      await until(() => dataOn(it.server, '/pump').length === 3);
      it.pump.command(1);
      it.magnet.stop('emergency');
      await it.close();
      expect([dataOn(it.server, '/pump'), dataOn(it.server, '/magnet')]).toEqual([[0, 0.5, 0, 1, 0], [true]]);
    });
  });
});

import { encode } from 'jpeg-js';
import { rosbridge } from '../../drivers/rosbridge/index.ts';
import { operationDecoder } from '../../protocols/rosbridge.ts';
import { afterTest, openDriver } from '../support/drivers.ts';
import { RosbridgeEmulator, STATUS } from '../support/emulators/rosbridge.ts';
import { problemsOf } from '../support/missions.ts';
import { until } from '../support/pty.ts';

async function openServer(options) {
  const server = await RosbridgeEmulator.open(options);
  afterTest(() => server.close());
  return server;
}

async function connect(topics, settings = {}, options = {}) {
  const server = await openServer(options);
  const driver = openDriver(rosbridge, { url: server.url, silence: 60, startUp: 60, topics, ...settings });
  await until(() => server.heard.length >= Object.keys(topics).length);
  return { server, ...driver };
}

/** The samples that these messages give, once there are `count`. */
async function samplesOf(topic, messages, count = messages.length) {
  const { server, samples } = await connect({ it: { topic: '/it', ...topic } });
  server.fragmentSize = 100;
  for (const [index, message] of messages.entries()) {
    server.publish('/it', message);
    await until(() => samples.it.length >= index + 1 + count - messages.length);
  }
  return samples.it;
}

async function faultOf(topic, message) {
  const { server, faults } = await connect({ it: { topic: '/it', ...topic } });
  server.publish('/it', message);
  return until(() => faults.it[0]);
}

test('the real roslib client gets topics, services and actions from the emulated server', async () => {
  const { Action, Ros, Service, Topic } = await import('roslib');
  const server = await openServer();
  const ros = new Ros();
  await ros.connect(server.url);
  afterTest(() => ros.close());
  server.fragmentSize = 200;
  const heard = [];
  new Topic({ ros, name: '/odom', messageType: 'nav_msgs/msg/Odometry' }).subscribe((message) => heard.push(message));
  const twist = { linear: { x: 0.2, y: 0, z: 0 }, angular: { x: 0, y: 0, z: 0 } };
  new Topic({ ros, name: '/cmd_vel', messageType: 'geometry_msgs/msg/Twist' }).publish(twist);
  await until(() => heard.at(-1)?.pose.pose.position.x > 0);

  server.services['/add'] = ({ a, b }) => ({ sum: a + b });
  const call = (name) =>
    new Promise((resolve) =>
      new Service({ ros, name, serviceType: 'a/srv/B' }).callService({ a: 1, b: 2 }, resolve, resolve),
    );
  expect([await call('/add'), await call('/none')]).toEqual([{ sum: 3 }, 'Service /none does not exist']);

  const told = [];
  const tell = (kind) => (value) => told.push([kind, value]);
  const action = new Action({ ros, name: '/count', actionType: 'a/action/B' });
  server.onGoal = (goal) => goal.accept().feedback({ at: goal.args.to });
  action.sendGoal({ to: 1 }, tell('result'), tell('feedback'), tell('failed'));
  (await until(() => server.goals[0])).end(STATUS.succeeded, { total: 1 });
  action.cancelGoal(action.sendGoal({ to: 2 }, tell('result'), tell('feedback'), tell('failed')));
  await until(() => told.length === 4);
  expect(told).toEqual([
    ['feedback', { at: 1 }],
    ['result', { total: 1 }],
    ['feedback', { at: 2 }],
    ['failed', expect.stringMatching(/cancel/i)],
  ]);
});

describe('a topic', () => {
  const turned = (yaw) => ({ x: 0, y: 0, z: Math.sin(yaw / 2), w: Math.cos(yaw / 2) });
  const near = (fields) =>
    Object.fromEntries(Object.entries(fields).map(([key, value]) => [key, expect.closeTo(value, 6)]));

  test('of Odometry gives a pose', async () => {
    const pose = { pose: { position: { x: 1, y: -2, z: 0 }, orientation: turned(2.5) } };
    expect(await samplesOf({ type: 'nav_msgs/Odometry' }, [{ pose }])).toEqual([near({ x: 1, y: -2, heading: 2.5 })]);
  });

  test('of LaserScan gives Infinity for nulls and ranges out of limits, counter-clockwise from ahead', async () => {
    const scan = {
      angle_min: 1,
      angle_increment: -0.5,
      range_min: 0.1,
      range_max: 8,
      ranges: [1, NaN, Infinity, 0, 9, 2],
    };
    expect(await samplesOf({ type: 'LaserScan', facing: 3 }, [scan])).toEqual([
      {
        ranges: [2, Infinity, Infinity, Infinity, Infinity, 1],
        firstAngle: 1.5,
        angleStep: 0.5,
        minRange: 0.1,
        maxRange: 8,
      },
    ]);
  });

  test('of NavSatFix gives nothing without a fix', async () => {
    const fix = (status, latitude) => ({ status: { status }, latitude, longitude: 2, altitude: NaN });
    const samples = await samplesOf({ type: 'NavSatFix' }, [fix(-1, 0), fix(0, NaN), fix(0, 48)], 1);
    expect(samples).toEqual([{ latitude: 48, longitude: 2 }]);
  });

  test('of Imu counts its heading from the start, and adds up the rate of turn if it has no orientation', async () => {
    const imu = (sec, fields) => ({ header: { stamp: { sec } }, angular_velocity: { x: 0, y: 0, z: 0.5 }, ...fields });
    const noseDown = { x: 0, y: Math.sin(0.1), z: 0, w: Math.cos(0.1) };
    const estimated = await samplesOf({ type: 'Imu' }, [
      imu(1, { orientation: turned(1) }),
      imu(2, { orientation: noseDown }),
    ]);
    expect(estimated[1]).toEqual(near({ roll: 0, pitch: 0.2, heading: -1, turnRate: 0.5 }));
    const gravity = { x: -Math.sin(0.2), y: 0, z: Math.cos(0.2) };
    const raw = { orientation: turned(0), orientation_covariance: [-1], linear_acceleration: gravity };
    const added = await samplesOf({ type: 'Imu' }, [imu(1, raw), imu(2, raw)]);
    expect(added[1]).toEqual(near({ roll: 0, pitch: 0.2, heading: 0.5, turnRate: 0.5 }));
  });

  test('of BatteryState gives a level from its percentage or its charge, and does not guess at a scale', async () => {
    const states = [
      { percentage: 40, power_supply_status: 1 },
      { percentage: NaN, charge: 1, capacity: 4 },
    ];
    expect(await samplesOf({ type: 'BatteryState', full: 100 }, states)).toEqual([
      { level: 0.4, charging: true },
      { level: 0.25, charging: false },
    ]);
    expect(await faultOf({ type: 'BatteryState' }, states[0])).toMatch('"full: 100"');
  });

  test('of CompressedImage gives frames of the declared size, from JPEG alone', async () => {
    const { data } = encode({ width: 32, height: 16, data: Buffer.alloc(32 * 16 * 4, Buffer.of(255, 0, 0, 0)) }, 100);
    const [frame] = await samplesOf({ type: 'CompressedImage', width: 32, height: 16 }, [{ format: 'jpeg', data }]);
    expect([frame.width, frame.height, frame.pixel(3, 3) >> 20, (frame.pixel(3, 3) >> 12) & 15]).toEqual([
      32, 16, 15, 0,
    ]);
    expect(await faultOf({ type: 'CompressedImage' }, { data })).toMatch('width: 32, height: 16');
    expect(await faultOf({ type: 'CompressedImage' }, { format: 'png', data: Buffer.from('PNG') })).toMatch(
      'not a JPEG',
    );
  });

  test('of any other type is plain data', async () => {
    expect(await samplesOf({ type: 'lab/msg/Odometry' }, [{ ticks: [1, 2], name: 'é' }])).toEqual([
      { ticks: [1, 2], name: 'é' },
    ]);
  });

  test('fails its device if a message is of another type, or if none comes at the start', async () => {
    expect(await faultOf({ type: 'Odometry' }, { data: 1 })).toMatch(
      /\/it cannot be read as nav_msgs\/msg\/Odometry. pose:/,
    );
    const topics = { odometry: { topic: '/odom', type: 'Odometry' }, laser: { topic: '/scan', type: 'LaserScan' } };
    const { faults } = await connect(topics, { startUp: 0.1 });
    expect(await until(() => faults.laser[0])).toMatch('No message has come on /scan');
  });
});

describe('a base', () => {
  const twists = (server) => server.ops('publish').map(({ msg }) => msg);

  test('repeats its command within its top speed, and ends with a zero', async () => {
    const base = { topic: '/cmd_vel', type: 'TwistStamped', period: 0.01 };
    const { server, devices, close } = await connect({ base }, { topSpeed: 0.5 }, { twist: 'TwistStamped' });
    devices.base.actuator.command({ forward: 2 });
    await until(() => twists(server).length >= 3);
    expect(() => devices.base.actuator.command({ sideways: 1 })).toThrow('sideways');
    devices.base.actuator.stop('release');
    await close();
    const moving = { linear: { x: 0.5, y: 0, z: 0 }, angular: { x: 0, y: 0, z: 0 } };
    expect(twists(server)[2]).toEqual({ header: { frame_id: 'base_link' }, twist: moving });
    await until(() => twists(server).at(-1).twist.linear.x === 0);
  });

  test('fails when the server falls silent, and is told to stop first when it is back', async () => {
    const { server, devices, faults } = await connect({ base: { topic: '/cmd_vel', type: 'Twist' } }, { silence: 0.3 });
    await until(() => {
      devices.base.actuator.command({ forward: 0.1 });
      return twists(server).length > 0;
    });
    server.isMute = true;
    await until(() => /silent for 0.3 s/.test(faults.base.at(-1)));
    server.isMute = false;
    await until(() => faults.base.at(-1) === undefined && twists(server).at(-1).linear.x === 0);
  });
});

test('the decoder takes fragments in any order and bare NaNs, and passes over nonsense', () => {
  const decode = operationDecoder();
  const piece = (num, data) => JSON.stringify({ op: 'fragment', id: 7, num, total: 2, data });
  for (const text of ['', '[1]', '{"op":', '{"op":"fragment"}', piece(5, 'x'), piece(1, '[NaN,-Infinity,"NaN"]}')])
    expect(decode(text)).toBeUndefined();
  expect(decode(piece(0, '{"op":"publish","msg":'))).toEqual({ op: 'publish', msg: [null, null, 'NaN'] });
});

test.each([
  ['url: robot:9090', /4:10 error: Bad "url". Write an address such as ws:/],
  ['url: ws://a\n    topics: { laser: { topic: /scan, type: LazerScan } }', /5:44 .*Did you mean "LaserScan"/],
  ['url: ws://a\n    topics: { gps: { topic: /fix, type: NavSatFix, facing: 1 } }', /Bad "facing". It has no meaning/],
  ['url: ws://a\n    services: { reset: { name: /a b } }', /Bad "name". Write a ROS name/],
  [
    'url: ws://a\n    topics: { pump: { topic: /pump, type: std_msgs/msg/Bool, safe: 0 } }',
    /Bad "safe". Write true or/,
  ],
  [
    'url: ws://a\n    topics: { pump: { topic: /pump, type: std_msgs/Bool, publish: true } }',
    /warning: \/pump keeps its last/,
  ],
  ['url: ws://a', /it has no devices/],
])('check finds the fault of a rig with %j', async (settings, problem) => {
  const rig = `version: 1\ndrivers:\n  rosbridge:\n    ${settings}\n`;
  expect(await problemsOf(rig, {}, 'rig.yaml')).toEqual([expect.stringMatching(problem)]);
});

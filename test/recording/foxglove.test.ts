import type { Outlet } from '../../core/contracts/define-driver.ts';
import { defineDriver, loadMission, loadRig } from '../../index.ts';
import { openRecording } from '../../recording/read-recording.ts';
import { replayRecording } from '../../verify/index.ts';
import { recordingPath, recordOnBench, sensor } from '../support/bench-site.ts';
import { readIndexed } from '../support/mcap.ts';
import { finish, missionOf } from '../support/missions.ts';

const cross = (a, b) => ({ x: a.y * b.z - a.z * b.y, y: a.z * b.x - a.x * b.z, z: a.x * b.y - a.y * b.x });

function moved(point, { translation, rotation }) {
  const once = cross(rotation, point);
  const twice = cross(rotation, once);
  const along = (axis) => translation[axis] + point[axis] + 2 * (rotation.w * once[axis] + twice[axis]);
  return { x: along('x'), y: along('y'), z: along('z') };
}

/** A point in the world's frame, by the last transforms up to a time, as a viewer finds it. */
function inWorld(messages, frame, point, time = undefined) {
  if (frame === 'world') return point;
  const { json } = messages.findLast(
    ({ schema, json, logTime }) =>
      schema === 'foxglove.FrameTransform' && json.child_frame_id === frame && (time === undefined || logTime <= time),
  );
  return inWorld(messages, json.parent_frame_id, moved(point, json), time);
}

/** Lichtblick keeps ranges as 32-bit floats, and draws each that is finite. */
function hitsOf(messages, { json, logTime }) {
  const { frame_id, pose, start_angle, end_angle, ranges } = json;
  return [...new Float32Array(ranges)].flatMap((range, beam) => {
    if (!Number.isFinite(range)) return [];
    const angle = start_angle + ((end_angle - start_angle) * beam) / (ranges.length - 1);
    const point = { x: range * Math.cos(angle), y: range * Math.sin(angle), z: 0 };
    return inWorld(
      messages,
      frame_id,
      moved(point, { translation: pose.position, rotation: pose.orientation }),
      logTime,
    );
  });
}

const scansIn = (messages) => messages.filter(({ schema }) => schema === 'foxglove.LaserScan');
const near = (x, y, z = 0) => ({ x: expect.closeTo(x, 6), y: expect.closeTo(y, 6), z: expect.closeTo(z, 6) });
const scanOf = (ranges) => ({ ranges, firstAngle: 0, angleStep: Math.PI / 2, minRange: 0, maxRange: 4 });

test("a simulated robot's scans lie on the wall while it drives and turns, and its odometry on its body", async () => {
  const mission = await missionOf(`version: 1
world: { walls: [{ through: [{ x: 3, y: -9 }, { x: 3, y: 9 }], thickness: 2 cm }] }
start: { x: 1, y: 2, heading: 30 deg }
model:
  size: { length: 0.3 m, width: 0.3 m, height: 0.1 m }
  devices:
    base: { kind: base, track: 0.25 m, topSpeed: 0.5 m/s }
    odometry: { kind: odometry }
    laser: { kind: laser, at: { x: 0.1 m, y: 0.05 m, z: 0.15 m }, facing: 20 deg, step: 10 deg }
do: [drive: 0.5 m, turn: -60 deg]`);
  const record = recordingPath();
  await finish(mission, { record });
  const messages = await readIndexed(record);
  const hits = scansIn(messages).flatMap((scan) => hitsOf(messages, scan));
  expect(hits.length).toBeGreaterThan(200);
  expect(hits.filter(({ x, z }) => Math.abs(x - 2.99) > 0.02 || z !== 0.15)).toEqual([]);
  const { json } = messages.findLast(({ topic }) => topic === '/robot/sample/odometry');
  const end = inWorld(messages, json.frame_id, json.pose.position);
  expect([end.x, end.y]).toEqual([expect.closeTo(1.43, 1), expect.closeTo(2.25, 1)]);
});

test("on a rig, a scan is placed by the odometry, and by the robot's pose once it has one", async () => {
  let outlet: Outlet;
  const bench = defineDriver({
    name: 'bench',
    summary: '',
    devices: () => ({ odometry: { kind: 'odometry' }, pose: { kind: 'pose' }, laser: { kind: 'laser' } }),
    open(_, given) {
      outlet = given;
      outlet.recover();
      return { close() {} };
    },
  });
  const rig = await loadRig({ version: 1, use: [bench], drivers: { bench: {} } });
  const mission = await loadMission({ version: 1, do: { wait: '1 h' } }, { rig });
  const scan = { ...scanOf([2, Infinity]), at: { x: 0.1, y: 0 } };
  const script = [
    ['odometry', { x: 1, y: 0, heading: Math.PI / 2 }],
    ['laser', scan],
    ['pose', { x: 5, y: 5, heading: 0 }],
    ['odometry', { x: 1, y: 0.5, heading: Math.PI / 2 }],
    ['laser', scan],
  ];
  const record = recordingPath();
  await finish(mission, { record }, (run) =>
    run.events.subscribe(({ type, path }) => {
      if (type !== 'sample' && !(type === 'task' && path === '')) return;
      setTimeout(() => (script.length > 0 ? outlet.publish(...script.shift()) : run.stop()), 5);
    }),
  );
  const messages = await readIndexed(record);
  expect(scansIn(messages).map((it) => hitsOf(messages, it))).toEqual([[near(1, 2.1)], [near(7.6, 5)]]);
  expect(inWorld(messages, 'robot/odometry', { x: 1, y: 0.5, z: 0 })).toEqual(near(5.5, 5));
});

test("a camera's frame looks along its axis, with x to the right and y down, and has a calibration", async () => {
  const spec = {
    at: { x: 0.2, y: 0, z: 1 },
    facing: Math.PI / 2,
    tilt: -Math.PI / 6,
    width: 3,
    height: 2,
    focalLength: 4,
  };
  const camera = sensor('camera', spec);
  const { run, path } = recordOnBench(await missionOf('version: 1\ndo: { wait: 2 s }'), { camera }, ({ queue }) =>
    queue.after(1, () => camera.samples$.next({ width: 3, height: 2, time: 1, pixel: () => 0 })),
  );
  await run.done;
  const messages = await readIndexed(path);
  const of = (name) => messages.find(({ schema }) => schema === `foxglove.${name}`).json;
  const { frame_id } = of('RawImage');
  expect(inWorld(messages, frame_id, { x: 0, y: 0, z: 2 })).toEqual(near(0.2, Math.sqrt(3), 0));
  expect(inWorld(messages, frame_id, { x: 1, y: 0, z: 0 })).toEqual(near(1.2, 0, 1));
  expect(of('CameraCalibration')).toMatchObject({ frame_id, K: [4, 0, 1, 0, 4, 0.5, 0, 0, 1] });
});

test('what JSON has no number for passes a strict reader, is not drawn, and comes back exactly', async () => {
  const samples = [
    ['laser', scanOf([1, Infinity, -0])],
    ['laser', scanOf([1, Number.NaN, -Infinity, 1e39, Infinity])],
    ['pose', { x: 0, y: 0, z: Infinity, heading: 0 }],
    ['sonar', { range: Infinity, others: [-Infinity, Number.NaN, -0], half: '😀'.slice(1) }],
  ];
  const devices = { laser: sensor('laser'), pose: sensor('pose'), sonar: sensor('sonar') };
  const mission = await missionOf('version: 1\nparams: { far: .inf }\ndo: { wait: 2 s }');
  const { run, path } = recordOnBench(mission, devices, ({ queue }) =>
    queue.after(1, () => samples.map(([name, value]) => devices[name].samples$.next(value))),
  );
  await run.done;
  const messages = await readIndexed(path);
  expect(scansIn(messages).map((scan) => hitsOf(messages, scan).length)).toEqual([2, 1]);
  const recording = await openRecording(path);
  const stored = [...recording.all()].flatMap(({ sensor, value }) => (sensor ? [[sensor, value]] : []));
  recording.close();
  expect(stored).toEqual(samples);
  expect(await replayRecording(path)).toMatchObject({ identical: true });
});

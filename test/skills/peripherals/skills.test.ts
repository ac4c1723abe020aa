import { filter } from 'rxjs';
import { worldSchema } from '../../../sim/world.ts';
import * as skills from '../../../skills/index.ts';
import { robotModelSchema, type Simulated, simulate } from '../../support/simulated.ts';
import { attempt } from '../../support/skills.ts';

const size = { length: 0.1, width: 0.1, height: 0.1 };

function porter({ x = 0, takes = 0.3, script = [] as object[] } = {}) {
  const devices = {
    base: { kind: 'base', track: 0.1, topSpeed: 1 },
    gripper: { kind: 'gripper', at: { x: 0.2, z: 0.05 }, takes },
    battery: { kind: 'battery', level: 0.2, idleLife: '100 h', drivingLife: '1 h' },
    lamp: { kind: 'output' },
    pump: { kind: 'output', safe: 0 },
  };
  const world = worldSchema.parse({
    version: 1,
    items: { parcel: { at: { x: 0.2, y: 0 }, size } },
    chargers: [{ at: { x: 0, y: 0 }, radius: 0.3, fillsIn: '1 min' }],
    script,
  });
  const model = robotModelSchema.parse({ version: 1, name: 'porter', size, devices });
  return simulate({ world, robots: { robot: { model, start: { x } } } });
}

const latest = (world: Simulated, device: string) => world.robot('robot').devices.get(device)?.latest;

test('wait ends after its time, and never without one', async () => {
  const world = porter();
  expect(await attempt(world, skills.wait, { for: '2 s' })).toBe('success');
  expect(world.queue.now()).toBeCloseTo(2, 0.6);
  expect(await attempt(world, skills.wait, {}, 30)).toBe('running');
});

test('log writes text as it is, and anything else as JSON', async () => {
  const world = porter();
  for (const message of ['Hello', 3, { x: 1 }]) await attempt(world, skills.log, { message });
  expect(world.events.flatMap((event) => (event.type === 'note' ? [event.text] : []))).toEqual([
    'Hello',
    '3',
    '{"x":1}',
  ]);
  expect(await attempt(world, skills.log)).toMatch('It needs a value');
});

test('set-output commands the output that it names, and fails on a value of the wrong type', async () => {
  const world = porter();
  expect(await attempt(world, skills.setOutput, { output: 'pump', value: 0.4 })).toBe('success');
  expect(world.events.filter(({ type }) => type === 'command')).toMatchObject([{ actuator: 'pump', command: 0.4 }]);
  expect(await attempt(world, skills.setOutput, { output: 'lamp', value: 0.4 })).toMatch('lamp is digital');
  expect(await attempt(world, skills.setOutput, { value: true })).toMatch('one of: lamp, pump');
});

test('grip holds an item until release', async () => {
  const world = porter();
  expect(await attempt(world, skills.grip)).toBe('success');
  await world.run(5);
  expect(latest(world, 'gripper')).toEqual({ closed: true, holding: true });
  expect(await attempt(world, skills.release)).toBe('success');
  expect(latest(world, 'gripper')).toEqual({ closed: false, holding: false });
});

test('grip fails on thin air, and on jaws that are too slow', async () => {
  expect(await attempt(porter({ x: -1 }), skills.grip)).toBe('the gripper has closed on nothing');
  expect(await attempt(porter({ takes: 9 }), skills.grip)).toBe('the gripper has not closed within 5 s');
});

test('charge waits for its level, and needs no charger if the battery is there already', async () => {
  const world = porter();
  expect(await attempt(world, skills.charge, { until: '70 %' })).toBe('success');
  expect(world.queue.now()).toBeCloseTo(30, 0);
  expect(await attempt(porter({ x: -1 }), skills.charge, { until: '10 %' })).toBe('success');
});

test('charge fails off the charger, also when the robot is taken off it midway', async () => {
  expect(await attempt(porter({ x: -1 }), skills.charge)).toMatch('at 19 % and is not charging');
  const script = [{ at: 12.3, move: { robot: 'robot', to: { x: -2, y: 0 } } }];
  expect(await attempt(porter({ script }), skills.charge)).toMatch('at 40 % and is not charging');
});

test('charge fails when the battery falls silent', async () => {
  const world = porter();
  const robot = world.robot('robot');
  const samples$ = robot.devices.get('battery')?.samples$?.pipe(filter(() => world.queue.now() < 1));
  robot.fit('battery', { kind: 'battery', samples$ });
  expect(await attempt(world, skills.charge)).toBe('its battery has been silent for 30 s');
});

import { devicesOfModel } from '../../language/check-devices.ts';
import { KINDS } from '../../missions/index.ts';
import { shippedModel, simulate, simulateDocking } from '../support/simulated.ts';
import { actuator, altered, collect, flawless, hold, latest, notes, worldWith } from './by-hand.ts';

type Charge = { level: number; charging: boolean };

describe('a simulation', () => {
  test.each(['carrier', 'tracked-scout', 'rover', 'omni-rover'])(
    'gives a %s just the devices that its model promises, and their state at time 0',
    async (name) => {
      const run = simulate({ robots: { it: { model: name } } });
      await run.run(0);
      const given = Object.entries(run.simulation.devices('it')).map(
        ([device, { kind, samples$, actuator }]) =>
          [device, { kind, sensor: !!samples$, actuator: !!actuator }] as const,
      );
      expect([...devicesOfModel(shippedModel(name), KINDS)]).toMatchObject(given);
      const silent = given.filter(([device, { sensor }]) => sensor && latest(run, 'it', device) === undefined);
      const isLate = ([device, { kind }]) => kind === 'camera' || shippedModel(name).devices[device].standby;
      expect(silent.filter((entry) => !isLate(entry))).toEqual([]);
    },
  );

  test('repeats exactly from a seed, whatever other robots there are, and differs between seeds', async () => {
    const drive = async (seed: number, others = {}): Promise<unknown> => {
      const run = simulate({ robots: { ...others, rover: { model: 'rover' } }, seed });
      await hold(run, 'rover', 'base', { forward: 0.3, turn: 0.2 }, 2);
      return [run.truth('rover'), latest(run, 'rover', 'odometry'), latest(run, 'rover', 'pose')];
    };
    expect(await drive(7, { far: { model: 'rover', start: { y: 9 } } })).toEqual(await drive(7));
    expect(await drive(8)).not.toEqual(await drive(7));
  });

  test('leaves nothing on the clock once it is stopped', async () => {
    const run = simulateDocking();
    await run.run(0.2);
    run.simulation.stop();
    await run.queue.run();
    expect(run.queue.now()).toBe(0.2);
  });

  test('refuses robots that do not fit its world, and a name that it does not know', () => {
    expect(() => simulate({ robots: { a: { model: 'rover' }, b: { model: 'rover' } } })).toThrow('b starts inside a');
    expect(() => simulateDocking().simulation.devices('scoot')).toThrow('Did you mean "scout"?');
  });
});

describe('a battery', () => {
  const model = flawless('rover', { battery: { idleLife: 100, drivingLife: 10 } });

  test('drains slowly at rest and fast on the move, and the wheels stop when it is empty', async () => {
    const run = simulate({ robots: { rover: { model } } });
    await run.run(10);
    expect(latest(run, 'rover', 'battery')).toEqual({ level: expect.closeTo(0.9, 6), charging: false });
    await hold(run, 'rover', 'base', { forward: 0.6 }, 20);
    expect(latest<Charge>(run, 'rover', 'battery').level).toBe(0);
    expect(run.truth('rover').x).toBeCloseTo(9 * 0.6, 1);
  });

  test("fills at the yard's charger, and only there", async () => {
    const low = flawless('rover', { battery: { level: 0.2 } });
    const run = simulate({ world: 'yard', robots: { rover: { model: low, start: { x: -1.5 } } } });
    await run.run(30);
    expect(latest(run, 'rover', 'battery')).toEqual({ level: expect.closeTo(0.7, 6), charging: true });
    await run.run(30);
    expect(latest<Charge>(run, 'rover', 'battery').level).toBe(1);
    await hold(run, 'rover', 'base', { forward: 0.4 }, 1);
    expect(latest<Charge>(run, 'rover', 'battery').charging).toBe(false);
  });
});

describe('a gripper', () => {
  const world = worldWith({
    items: { cup: { at: { x: 0.7, y: 0 }, size: { length: 0.04, width: 0.04, height: 0.1 } } },
  });
  const model = flawless('rover', {
    hand: { kind: 'gripper', at: { x: 0.2, y: 0, z: 0.05 }, reach: 0.03, takes: 0.3 },
  });

  test('closes on nothing when no item is within reach', async () => {
    const run = simulate({ world, robots: { rover: { model } } });
    await hold(run, 'rover', 'hand', true, 0.5);
    expect(latest(run, 'rover', 'hand')).toEqual({ closed: true, holding: false });
  });

  test('keeps its load through any stop, carries it, and leaves it where it opens', async () => {
    const run = simulate({ world, robots: { rover: { model, start: { x: 0.5 } } } });
    await hold(run, 'rover', 'hand', true, 0.5);
    await hold(run, 'rover', 'hand', false, 0.1);
    actuator(run, 'rover', 'hand').stop('emergency');
    await hold(run, 'rover', 'base', { turn: Math.PI / 2 }, 1);
    expect(latest(run, 'rover', 'hand')).toEqual({ closed: true, holding: true });
    await hold(run, 'rover', 'hand', false, 0.5);
    await hold(run, 'rover', 'base', { forward: -0.3 }, 1);
    expect(run.truth('cup')).toMatchObject({ x: expect.closeTo(0.5, 6), y: expect.closeTo(0.2, 6) });
    expect(latest(run, 'rover', 'hand')).toEqual({ closed: false, holding: false });
  });
});

test('an output keeps its value on release, goes safe in an emergency, and refuses the wrong type', async () => {
  const run = simulate({ robots: { rover: { model: altered('rover', { fan: { kind: 'output', safe: 0 } }) } } });
  await hold(run, 'rover', 'lamp', true, 0);
  await hold(run, 'rover', 'fan', 0.5, 0);
  expect(run.simulation.outputs('rover')).toEqual({ lamp: true, fan: 0.5 });
  run.robot('rover').lock('emergency');
  expect(run.simulation.outputs('rover')).toEqual({ lamp: false, fan: 0 });
  expect(() => actuator(run, 'rover', 'lamp').command(3)).toThrow('lamp is digital');
});

describe("a world's script", () => {
  const scripted = (script: object[], fields = {}) =>
    simulate({ world: worldWith({ ...fields, script }), robots: { rover: { model: flawless('rover') } } });
  const press = (to: boolean) => ({ set: { robot: 'rover', input: 'button', to } });

  test('sets inputs and a battery on time, and leaves out an entry whose if is false', async () => {
    const run = scripted([
      { at: '2 s', ...press(false), metric: 'presses' },
      { at: '1.1 s', ...press(true), metric: 'presses' },
      { at: '3 s', ...press(true), if: false },
      { at: '4 s', battery: { robot: 'rover', level: '15 %' } },
    ]);
    const button = collect<{ value: boolean }>(run, 'rover', 'button');
    await run.run(4);
    expect(button.map(({ t, sample }) => `${t} ${sample.value}`)).toEqual(['0 false', '1.1 true', '2 false']);
    expect(latest<Charge>(run, 'rover', 'battery').level).toBe(0.15);
    expect(run.simulation.verdict().metrics.presses).toBe(2);
  });

  test('fires once when a robot comes near a place', async () => {
    const when = { robot: 'rover', near: 'gate', within: '50 cm' };
    const run = scripted([{ when, move: { robot: 'rover', to: { x: 0, y: 0 } } }], {
      places: { gate: { x: 1.5, y: 0 } },
    });
    await hold(run, 'rover', 'base', { forward: 0.5 }, 6);
    expect(run.truth('rover').x).toBeCloseTo(2, 1);
    expect(notes(run)).toEqual(['rover is carried to (0.00, 0.00), facing 0 deg']);
  });

  test('warns, and does not count it, when there is no room to set a robot down', async () => {
    const obstacles = [{ at: { x: 3, y: 0 }, size: { length: 2, width: 2, height: 1 } }];
    const scatter = { robot: 'rover', around: { x: 3, y: 0 }, nearest: 0, farthest: 1 };
    const run = scripted([{ at: 1, scatter, metric: 'moves' }], { obstacles });
    await run.run(2);
    expect(notes(run)).toEqual(['rover is not carried away, as there is no room where it should go']);
    expect([run.truth('rover').x, run.simulation.verdict().metrics.moves]).toEqual([0, 0]);
  });
});

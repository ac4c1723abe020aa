import { first, NEVER } from 'rxjs';
import { byName } from '../../core/contracts/define-device.ts';
import { Queue } from '../../core/kernel/queue.ts';
import { Savepoint } from '../../core/kernel/savepoint.ts';
import { kindOf } from '../../core/values/quantities.ts';
import { modelSchemaOf } from '../../core/world/robot-model.ts';
import { attachDriver } from '../../drivers/attach.ts';
import { defineDevice, defineDriver, length, mass, z } from '../../index.ts';
import { KINDS } from '../../missions/index.ts';
import { guardBumpers } from '../../runtime/bumpers.ts';
import { FittedDevice } from '../../sim/fitted-device.ts';
import { loadPhysics } from '../../sim/physics/load-physics.ts';
import { latest, worldWith } from '../sim/by-hand.ts';
import { simulate } from '../support/simulated.ts';
import { latch, loadCell, tagReader, winch } from './own-kinds.ts';
import { start } from './start.ts';

const kindsWith = (...more) => byName([...KINDS.values(), ...more]);
const OWN = kindsWith(loadCell, tagReader, latch, winch);
const size = { length: 0.5, width: 0.4, height: 0.2 };
const written = (devices, more = {}) => ({ version: 1, name: 'porter', size, devices, ...more });

function porter(devices, { kinds = OWN, model = {}, ...setting } = {}) {
  const robots = { porter: { model: modelSchemaOf(kinds).parse(written(devices, model)) } };
  return simulate({ kinds, robots, ...setting });
}

describe('a kind of your own', () => {
  const box = (z, more) => ({ on: 'porter', at: { x: 0, y: 0 }, level: z, size: { ...size, height: 0.1 }, ...more });
  const beside = { at: { x: 2, y: 0 }, size, mass: '9 kg' };

  it('weighs all that is stacked on the robot, and nothing beside it', async () => {
    const items = { tray: box(0, { mass: '2 kg' }), cup: box(0.1, { mass: '500 g' }), beside };
    const run = porter({ scale: { kind: 'load-cell' } }, { world: worldWith({ items }) });
    await run.run(1);
    const { load } = latest(run, 'porter', 'scale');
    expect(load).toBeCloseTo(2.5, 1);
    expect(load).not.toBe(2.5);
  });

  it('weighs a load that a physics engine moves', async () => {
    const world = worldWith({ physics: {}, items: { tray: box(0, { rigid: { mass: '2 kg' } }), beside } });
    const setting = { world, model: { rigid: { mass: '20 kg' } }, startPhysics: await loadPhysics(world) };
    const run = porter({ scale: { kind: 'load-cell', noise: 0 } }, setting);
    await run.run(1);
    expect(latest(run, 'porter', 'scale')).toEqual({ load: 2 });
    run.simulation.stop();
  });

  it('answers its own commands, keeps them after the skill, and goes safe at an emergency stop', async () => {
    const run = porter({ latch: { kind: 'latch', takes: '0.5 s' } });
    const unlock = ({ latch }) => {
      latch.lock(false);
      return latch.samples$.pipe(first(({ locked }) => !locked));
    };
    const task = start(run, 'porter', { reads: ['latch'], drives: ['latch'], run: unlock });
    await run.run(2);
    expect(task).toEqual({ endedAt: expect.closeTo(0.5, 1) });
    expect(latest(run, 'porter', 'latch')).toEqual({ locked: false });
    run.robot('porter').lock('emergency');
    await run.run(1);
    expect(latest(run, 'porter', 'latch')).toEqual({ locked: true });
  });

  it('goes safe when the skill that set it is halted', async () => {
    const run = porter({ latch: { kind: 'latch' } });
    const task = start(run, 'porter', { drives: ['latch'], run: ({ latch }) => latch.lock(false) ?? NEVER });
    await run.run(1);
    expect(run.simulation.outputs('porter')).toEqual({ latch: false });
    task.halt();
    await run.run(1);
    expect(latest(run, 'porter', 'latch')).toEqual({ locked: true });
  });

  it('is known only where it is handed over', () => {
    const model = written({ scale: { kind: 'load-cell' } });
    expect([OWN, KINDS].map((kinds) => modelSchemaOf(kinds).safeParse(model).success)).toEqual([true, false]);
    expect(modelSchemaOf(KINDS).safeParse(written({ way: { kind: 'route' } })).success).toBe(false);
  });

  it('is checked within its model', () => {
    const devices = { one: { kind: 'winch', brake: 'lach' }, two: { kind: 'winch' }, latch: { kind: 'latch' } };
    const { issues } = modelSchemaOf(OWN).safeParse(written(devices)).error;
    expect(issues.map(({ path, message }) => `${path.join('.')}: ${message}`)).toEqual([
      'devices.one.brake: There is no latch "lach". Did you mean "latch"?',
      'devices.two.kind: A robot has one winch, and "one" is that already. Remove one.',
    ]);
  });

  it('names the robot and the device when its simulation is wrong', () => {
    const running = (simulation) => () => {
      const declaration = { kind: 'fan', summary: '', sample: { on: z.boolean() }, command: z.boolean(), stop: 'halt' };
      porter(
        { fan: { kind: 'fan' } },
        { kinds: kindsWith(defineDevice({ ...declaration, simulate: () => simulation })) },
      );
    };
    expect(running({ read: () => JSON.parse('') })).toThrow(/^porter's simulated fan has crashed: .*JSON/);
    expect(running({ period: '0.1 s' })).toThrow('its period and its latency are seconds');
    expect(running({ command() {} })).toThrow("fan stops by 'halt', so its simulation needs a stop function.");
    expect(running(undefined)).toThrow('simulate must return an object');
  });

  it.each([
    [{ kind: '' }, 'A device needs a kind'],
    [{}, 'give it a "sample" if it is a sensor'],
    [{ sample: mass }, 'write its sample as fields'],
    [{ sample: { load: 'kg' } }, '"load" of its sample needs a schema'],
    [{ sample: { load: mass }, state: { load: mass } }, '"load" of its state needs a default'],
    [{ command: length }, 'say what stopping means'],
    [{ command: length, stop: { safe: [0] } }, 'say what stopping means'],
    [{ command: length, stop: 'hold', verb: 'spec' }, 'its verb cannot be "spec"'],
  ])('is refused as declaration %#', (fields, message) => {
    expect(() => defineDevice({ kind: 'thing', summary: '', ...fields })).toThrow(message);
  });
});

describe('a command', () => {
  const given = [];
  const actuator = { command: (command) => given.push(command), stop: () => given.push('stop') };
  const kinds = kindsWith({ ...winch, simulate: () => actuator });
  const driver = defineDriver({
    name: 'hoist',
    devices: () => ({ winch: { kind: 'winch', actuator: true, spec: { line: 2 } } }),
    open: () => ({ actuators: { winch: actuator }, close() {} }),
  });

  it.each([
    ['simulated', () => porter({ winch: { kind: 'winch' } }, { kinds }).simulation.devices('porter')],
    ['real', () => attachDriver(driver, {}, new Queue(), kinds).devices],
  ])('reaches a %s device with its defaults, or is refused and stops it', (_, devices) => {
    const { command } = devices().winch.actuator;
    command({ to: 1 });
    expect(() => command({ to: 3 })).toThrow('winch has only 2 m of line');
    expect(() => command({ to: '1 m' })).toThrow('winch cannot take {"to":"1 m"}. Give numbers, in SI units.');
    expect(() => command({ to: 1, gentle: true })).toThrow(/winch cannot take .*gentle/);
    expect(given.splice(0)).toEqual([{ to: 1, gently: true }, 'stop', 'stop', 'stop']);
  });
});

describe('what a script sets', () => {
  function fitted(kind, spec, saved?) {
    const [clock, savepoint, samples] = [new Queue(), new Savepoint(saved), []];
    const body = { name: 'porter', outputs: new Map(), states: new Map(), carriedMass: 0 };
    const context = { name: 'it', spec: kind.spec.parse({ kind: kind.name, ...spec }), random: { normal: () => 0 } };
    const device = new FittedDevice(kind, { ...context, clock, body, engine: { body, savepoint } });
    device.device.samples$.subscribe((sample) => samples.push(sample));
    device.device.faults$.subscribe((fault) => samples.push(fault));
    const poll = async (time) => {
      device.sampler.poll(time);
      await clock.run(time);
      return samples.splice(0);
    };
    return { set: (values) => device.set(values), poll, save: () => structuredClone(savepoint.save()) };
  }

  it.each([
    [loadCell, {}, [{ load: 0 }], { load: 2.5 }],
    [tagReader, {}, [], { tag: '04A1B2C3' }],
    [latch, {}, [{ locked: true }], { locked: false }],
    [KINDS.get('input'), { initial: '' }, [{ value: '' }], { value: '04A1B2C3' }],
    [KINDS.get('input'), { initial: '500 g' }, [{ value: 0.5 }], { value: 2.5 }],
  ])('is reported, and outlasts a restart: %#', async (kind, spec, atFirst, values) => {
    const device = fitted(kind, spec);
    expect(await device.poll(0)).toEqual(atFirst);
    device.set(values);
    expect(await device.poll(1)).toEqual([values]);
    expect(await fitted(kind, spec, device.save()).poll(1)).toEqual([values]);
  });

  it('gives a sample each time, even of the same values or within one step', async () => {
    const device = fitted(tagReader, {});
    device.set({ tag: 'a' });
    expect(await device.poll(1)).toEqual([{ tag: 'a' }]);
    for (const tag of ['a', 'b']) device.set({ tag });
    expect([await device.poll(2), await device.poll(3)]).toEqual([[{ tag: 'a' }, { tag: 'b' }], []]);
  });

  it('fails the device while a field is missing', async () => {
    const device = fitted(defineDevice({ kind: 'probe', summary: '', sample: { x: length, y: length } }), {});
    device.set({ x: 1 });
    expect(await device.poll(1)).toEqual(['Nothing has set the "y" of its sample.']);
    device.set({ y: 2 });
    expect(await device.poll(2)).toEqual([{ x: 1, y: 2 }]);
  });

  it("fails the device at a simulation's bad sample, and repeats a good one after a gap", async () => {
    const readings = [{ w: 1 }, { v: 1 }, { v: Number.NaN }, { v: 1 }, undefined, { v: 1 }];
    const simulate = () => ({ read: () => readings.shift() });
    const device = fitted(defineDevice({ kind: 'probe', summary: '', sample: { v: length }, simulate }), {});
    const got = [];
    for (let time = 0; readings.length > 0; time++) got.push(...(await device.poll(time)));
    const fault = expect.stringMatching(/^Its simulation gave the sample .* v: /);
    expect(got).toEqual([fault, { v: 1 }, fault, { v: 1 }, { v: 1 }]);
  });

  it('has the unit that an input starts with, and a mistyped truth value is not text', () => {
    const input = KINDS.get('input');
    expect(kindOf(input.sampleOf({ initial: '0 kg' }).value)).toBe('mass');
    expect(input.settableOf({ initial: '0 kg' }).value.safeParse('2 m').success).toBe(false);
    expect(input.spec.safeParse({ kind: 'input', initial: 'flase' }).error.issues[0].message).toMatch(/^Write true/);
  });

  it('is sent once, though the simulation changes one nested sample in place', async () => {
    const shelf = defineDevice({
      ...{ kind: 'shelf', summary: '', sample: { tags: z.array(z.string()) } },
      state: { tag: z.string().default('a') },
      simulate({ state }) {
        const sample = { tags: [state.tag] };
        return { read: () => sample, onSet: () => sample.tags.push(state.tag) };
      },
    });
    const device = fitted(shelf, {});
    const before = [...(await device.poll(0)), ...(await device.poll(1))];
    device.set({ tag: 'b' });
    expect([before, await device.poll(2)]).toEqual([[{ tags: ['a'] }], [{ tags: ['a', 'b'] }]]);
  });
});

it('loses no tag that a driver gives between two instants', async () => {
  const driver = defineDriver({
    name: 'reader',
    devices: () => ({ rfid: { kind: 'rfid' } }),
    open(_, { publish }) {
      for (const tag of ['a', 'b', 'b', 'c']) publish('rfid', { tag });
      return { close() {} };
    },
  });
  const [waiting, tags] = [[], []];
  const { rfid } = attachDriver(driver, {}, { input: (action) => waiting.push(action), now: () => 0 }, OWN).devices;
  rfid.samples$.subscribe(({ tag }) => tags.push(tag));
  for (const action of waiting) action();
  expect(tags).toEqual(['a', 'b', 'b', 'c']);
});

it("guards a user's own base with a user's own bumper", async () => {
  const given = [];
  const cart = defineDevice({
    ...{ kind: 'cart', summary: '', command: { forward: z.number() }, stop: 'halt', movesRobot: true },
    simulate: () => ({ command: ({ forward }) => given.push(forward), stop: () => given.push(0) }),
  });
  const edge = defineDevice({
    ...{ kind: 'edge', summary: '', sample: { front: z.boolean() }, contacts: true },
    simulate: ({ clock }) => ({ read: () => ({ front: clock.now() > 1 }) }),
  });
  const run = porter({ cart: { kind: 'cart' }, bumper: { kind: 'edge' } }, { kinds: kindsWith(cart, edge) });
  guardBumpers(run.robot('porter'), []).subscribe();
  start(run, 'porter', { drives: ['cart'], run: ({ cart }) => cart.command({ forward: 0.2 }) ?? NEVER });
  await run.run(1.5);
  expect(given).toEqual([0.2, 0]);
});

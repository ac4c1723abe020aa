import { NEVER, tap } from 'rxjs';
import { FloorMap } from '../../core/kernel/floor-map.ts';
import { Robot } from '../../core/kernel/robot.ts';
import { attachDriver } from '../../drivers/attach.ts';
import { defineDriver } from '../../index.ts';
import { KINDS } from '../../missions/index.ts';
import { shippedModel, simulate } from '../support/simulated.ts';
import { start } from './start.ts';

/** Overwrites every number and flag that can be reached from a value, wherever that is allowed. */
function scribble(value: unknown): void {
  for (const [key, item] of Object.entries(value ?? {})) {
    if (typeof item === 'object') scribble(item);
    else if (typeof item !== 'function' && typeof item !== 'string') Reflect.set(value, key, item === false || 5);
  }
}

describe('a skill', () => {
  it('fails if it sets its top speed', async () => {
    const run = simulate({ robots: { rover: { model: 'rover' } } });
    const task = start(run, 'rover', {
      drives: ['base'],
      run: ({ base }) => Object.assign(base.spec, { topSpeed: 5 }),
    });
    await run.run(0.1);
    expect(task.failure).toMatch(/read only property 'topSpeed'/);
  });

  it.each([
    ['rover', 'yard'],
    ['carrier', 'yard'],
    ['contest-robot', 'ruled-floor'],
    ['wheeled-manipulator', 'yard'],
  ])('changes nothing in the simulation of a %s, whatever it does to what it is given', async (name, world) => {
    async function outcome(tamper) {
      const model = shippedModel(name);
      const run = simulate({ world, robots: { robot: { model } } });
      const reads = [...run.robot('robot').devices].flatMap(([device, { samples$ }]) => (samples$ ? device : []));
      const samples = [];
      start(run, 'robot', {
        reads,
        drives: ['base'],
        run(context) {
          const twist = { forward: 9, turn: 0.1 };
          context.base.drive(twist);
          for (const given of [twist, context.size, ...Object.keys(run.world.places).map(context.place)]) tamper(given);
          for (const device of [...reads, 'base'].map((role) => context[role])) {
            tamper(device.spec);
            (device.samples$ ?? device.frames$)?.subscribe((sample) => {
              samples.push(JSON.stringify(sample));
              tamper(sample);
            });
          }
          return NEVER;
        },
      });
      await run.run(0.5);
      return { samples, model, world: run.world, bodies: run.simulation.bodies() };
    }
    const clean = await outcome(() => {});
    expect(clean.bodies[0].x).toBeGreaterThan(0.01);
    expect(await outcome(scribble)).toEqual(clean);
  });

  it('shares no spec, sample or command with a driver, nor a command with a filter', async () => {
    const own = { spec: { gain: 1 }, sample: { cells: [1], bytes: Buffer.from([1]) }, commands: [] };
    const driver = defineDriver({
      name: 'pump',
      devices: () => ({ pump: { kind: 'pump', sensor: true, actuator: true, spec: own.spec } }),
      open(_, { publish }) {
        publish('pump', own.sample);
        return { actuators: { pump: { command: (command) => own.commands.push(command), stop() {} } }, close() {} };
      },
    });
    const run = simulate({ robots: { it: { model: 'rover' } } });
    const { devices } = attachDriver(driver, {}, { input: (action) => run.queue.after(0.05, action) }, KINDS);
    const robot = new Robot({ name: 'it', clock: run.queue, log: run.log, link: run.link, devices, kinds: KINDS });
    const got = [];
    start({ ...run, robot: () => robot }, 'it', {
      reads: ['pump'],
      drives: ['pump'],
      run({ pump }) {
        const command = { dose: { litres: 1 } };
        pump.command(command);
        scribble([command, pump.spec]);
        return pump.samples$.pipe(
          tap(({ cells }) => got.push(...cells)),
          tap(scribble),
        );
      },
    });
    await run.run(0.1);
    const kept = [];
    const halve = (command) => {
      command.dose.litres /= 2;
      kept.push(command);
      return command;
    };
    for (const _ of [1, 2]) robot.devices.get('pump').slot.limit(kept, halve);
    scribble(kept);
    expect(got).toEqual([1]);
    expect(own).toEqual({
      spec: { gain: 1 },
      sample: { cells: [1], bytes: Buffer.from([1]) },
      commands: [1, 0.5, 0.5].map((litres) => ({ dose: { litres } })),
    });
  });

  it("changes no other robot's map", () => {
    const map = { width: 2, height: 1, resolution: 1, origin: { x: 0, y: 0, heading: 0 }, cells: Uint8Array.of(0, 1) };
    const [mine, yours] = [1, 2].map(() => new FloorMap({ now: () => 0 }, map));
    scribble(mine.grid);
    expect([...yours.grid.cells, yours.grid.resolution, yours.grid.origin.x]).toEqual([0, 1, 1, 0]);
  });
});

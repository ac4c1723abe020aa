import { setTimeout as sleep } from 'node:timers/promises';
import { NEVER, of } from 'rxjs';
import { defineDriver, defineFilter, defineSkill, loadMission, loadRig, startMission } from '../../index.ts';
import { until } from '../support/pty.ts';

const spec = { wheels: 'differential', track: 0.2, topSpeed: 5, lag: 0.1 };

/** Starts a mission on a driver that notes all that its base and its fan are told. */
async function start(run, { robot = {}, rig = {} } = {}) {
  const told = { base: [], fan: [] };
  const noting = (list) => ({
    command: (command) => list.push({ command, at: performance.now() / 1000 }),
    stop: (cause) => list.push({ cause }),
  });
  const bench = defineDriver({
    name: 'bench',
    summary: '',
    devices: () => ({
      base: { kind: 'base', actuator: true, spec },
      fan: { kind: 'output', actuator: true, spec: { safe: 0 } },
      button: { kind: 'input' },
    }),
    open(_, outlet) {
      told.outlet = outlet;
      outlet.publish('button', { value: true });
      return { actuators: { base: noting(told.base), fan: noting(told.fan) }, close() {} };
    },
  });
  const skill = defineSkill({ name: 'it', summary: '', drives: ['base', 'output'], run });
  const limits = { speed: '0.3 m/s', turnRate: '2 rad/s', acceleration: '1 m/s^2' };
  const loaded = await loadRig({
    version: 1,
    stopKey: false,
    frozenAfter: '20 s',
    use: bench,
    drivers: { bench: {} },
    limits,
    ...rig,
  });
  const mission = await loadMission({ version: 1, use: skill, do: 'it', ...robot }, { rig: loaded });
  return { told, run: startMission(mission) };
}

const rush = ({ base, output }) => {
  base.drive({ forward: 9, turn: 30 });
  output.set(1);
  return NEVER;
};
const wheel = ({ command: { forward = 0, turn = 0 } = {} } = {}) => forward + 0.1 * turn;
/** A step of the ramp can land just short of the limit, so this waits for the limit itself. */
const atTop = ({ base }) => until(() => wheel(base.at(-1)) > 0.3 - 1e-10);

it('neither a skill nor a filter can pass the limits, and the curve is kept', async () => {
  const boost = defineFilter({
    name: 'boost',
    summary: '',
    limits: 'base',
    run: () => of(({ forward, turn }) => ({ forward: 100 * forward, turn: 100 * turn })),
  });
  const { told, run } = await start(rush, { robot: { filters: [{ filter: boost }] } });
  await atTop(told);
  await run.stop();
  const commands = told.base.filter(({ command }) => command);
  expect(Math.max(...commands.map(wheel))).toBeCloseTo(0.3, 9);
  for (const [index, now] of commands.entries()) {
    expect(wheel(now) - wheel(commands[index - 1])).toBeLessThan(0.02 + 1e-9);
    expect(now.command.turn / now.command.forward).toBeCloseTo(30 / 9, 9);
  }
  expect(told.base.at(-1)).toEqual({ cause: 'release' });
});

it('a burst of commands ramps no faster than one', async () => {
  let seconds = 0;
  const { told, run } = await start(({ base }) => {
    const began = performance.now();
    for (let count = 0; count < 100; count++) base.drive({ forward: 1 });
    seconds = (performance.now() - began) / 1000;
  });
  await run.done;
  expect(wheel(told.base[99])).toBeGreaterThanOrEqual(0.02);
  expect(wheel(told.base[99])).toBeLessThanOrEqual(0.02 + seconds);
});

it('a command of zero is not ramped, and no step of a ramp follows it', async () => {
  const { told, run } = await start(async ({ base, clock }) => {
    base.drive({ turn: 9 });
    await clock.sleep(0.1);
    base.drive({});
    await clock.sleep(0.1);
  });
  await run.done;
  const turns = told.base.flatMap(({ command }) => command?.turn ?? []);
  expect(turns.indexOf(0)).toBe(turns.length - 1);
  expect(turns.slice(0, -1)).toEqual(turns.slice(0, -1).sort((a, b) => a - b));
  expect(Math.max(...turns)).toBeLessThanOrEqual(2);
});

it('a pause stops the base and makes an output safe, and a resume ramps up from rest', async () => {
  const { told, run } = await start(rush);
  await atTop(told);
  run.pause();
  const count = told.base.length;
  await sleep(100);
  expect([told.base.slice(count - 1), told.fan.at(-1)]).toEqual([[{ cause: 'release' }], { cause: 'emergency' }]);
  run.resume();
  await atTop(told);
  expect([wheel(told.base[count]) <= 0.0201, told.fan.at(-1).command]).toEqual([true, 1]);
  await run.stop();
});

it('a run that is stopped while paused moves nothing on its way out', async () => {
  const { told, run } = await start(rush);
  await atTop(told);
  run.pause();
  const counts = [told.base.length, told.fan.length];
  await run.stop();
  expect([...told.base.slice(counts[0]), ...told.fan.slice(counts[1])].filter(({ command }) => command)).toEqual([]);
});

it('a stop pin that is pressed at the start lets no command through', async () => {
  const { told, run } = await start(rush, { rig: { emergencyStop: 'button.value' } });
  expect((await run.done).reason).toBe('emergency stop: button.value is true');
  expect(told.base.filter(({ command }) => command)).toEqual([]);
});

it('a stop pin that can no longer be read is an emergency stop', async () => {
  const { told, run } = await start(rush, { rig: { emergencyStop: 'not button.value' } });
  await atTop(told);
  told.outlet.fault('Unplugged.', 'button');
  expect(told.base.at(-1)).toEqual({ cause: 'emergency' });
  expect((await run.done).reason).toMatch('button can no longer be read');
});

it("a driver that never answers fails the run at the rig's startUp", async () => {
  const mute = defineDriver({ name: 'mute', summary: '', devices: () => ({}), open: () => ({ close() {} }) });
  const rig = await loadRig({ version: 1, stopKey: false, startUp: '50 ms', use: mute, drivers: { mute: {} } });
  const { reason } = await startMission(await loadMission({ version: 1, do: 'succeed' }), { rig }).done;
  expect(reason).toMatch("robot's mute did not start. It has not answered in 0.05 s");
});

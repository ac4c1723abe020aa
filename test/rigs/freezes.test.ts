import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { NEVER } from 'rxjs';
import { defineDriver, defineSkill, loadMission, loadRig, startMission } from '../../index.ts';
import { describeWithPrograms } from '../support/programs.ts';
import { folderWith, marsupial } from '../support/project.ts';
import { until } from '../support/pty.ts';
import { patientRig, runOn, skillsThat, whileDriving } from '../support/rigs.ts';

const PINS = `pins: { pump: { kind: digital-output, pin: 7 }, fan: { kind: pwm, pin: 11 },
    valve: { kind: digital-output, pin: 22, inverted: true }, magnet: { kind: digital-output, pin: 8, holdsLoad: true } }`;
const ALL_ON = ['pump', 'fan', 'valve', 'magnet']
  .map((output) => `{ set-output: { value: ${output === 'fan' ? 0.5 : true}, output: ${output} } }`)
  .join(', ');
/** Long enough for a loaded machine. */
const rigOf = (base) => patientRig(base).replace('frozenAfter: 20 s', 'frozenAfter: 3 s');
const missionThat = (steps) => ({ 'mission.yaml': `version: 1\ndo: ${steps}\n` });
const DRIVE = '{ move: { forward: 0.2 m/s, for: 1 h } }';
const SAVING = ['--checkpoint', 'saved', '--resume'];
const resume = ({ robot, folder }) => marsupial([...runOn(robot), ...SAVING], folder);

describeWithPrograms('socat')('on an emulated base', () => {
  const levels = ({ written, duties }) => [written[7], duties[11], written[22], written[8]].join();
  const outputs = {
    base: 'arduino-bridge',
    rig: rigOf('arduino-bridge').replace('silence: 20 s', `silence: 20 s, ${PINS}`),
    files: missionThat(`[${ALL_ON}, wait]`),
    flags: SAVING,
    isAtWork: (robot) => levels(robot) === '1,128,0,1',
  };

  it.concurrent('a kill makes each output safe that no skill is minding, and leaves the load held', () =>
    whileDriving(outputs, async ({ robot, child, folder }) => {
      child.kill('SIGKILL');
      await until(() => levels(robot) === '0,0,1,1');
      expect(existsSync(join(folder, 'saved.stop'))).toBe(false);
    }));

  it.concurrent('so does a freeze, which is an emergency stop even if the run is killed before it wakes', () =>
    whileDriving(outputs, async (run) => {
      run.child.kill('SIGSTOP');
      await until(() => levels(run.robot) === '0,0,1,1' && existsSync(join(run.folder, 'saved.stop')));
      run.child.kill('SIGKILL');
      await run.ended;
      expect(await resume(run)).toMatchObject({ code: 2, stderr: expect.stringMatching(/froze.*--clear/) });
    }));

  const moves = ({ type, left, right, values, command }) =>
    Boolean(left || right || command?.linear || (type === 'speeds' && values.some(Boolean)));

  /** It suspends itself between two callbacks. From outside, that could fall within the very writing of a command. */
  const freezable = {
    'mission.yaml': `version: 1\nuse: skills.mjs\ndo: ${DRIVE}\n`,
    'skills.mjs': `${skillsThat()}\nprocess.on('SIGWINCH', () => process.kill(process.pid, 'SIGSTOP'));`,
  };

  it.concurrent.each(['create2', 'arduino-bridge', 'marsupial-board'])(
    'a %s gets no command to move after a freeze, and the run exits with 1',
    (base) =>
      whileDriving({ base, rig: rigOf(base), files: freezable, flags: SAVING }, async (run) => {
        const { robot, child, folder } = run;
        expect(robot.heard.some(moves)).toBe(true);
        child.kill('SIGWINCH');
        await until(() => !run.isDriving() && existsSync(join(folder, 'saved.stop')));
        const heard = robot.heard.length;
        child.kill('SIGCONT');
        expect(await run.ended).toMatchObject({ code: 1, stderr: expect.stringContaining('stop --clear') });
        expect(await run.result()).toMatchObject({ status: 'stopped', reason: expect.stringContaining('froze') });
        expect(robot.heard.slice(heard).filter(moves)).toEqual([]);
      }),
  );

  it.concurrent('an emergency stop outlasts a disk that takes no more bytes', () => {
    const rig = `${patientRig('create2')}emergencyStop: switches.bumperLeft\n`;
    return whileDriving({ rig, files: missionThat(DRIVE), flags: SAVING }, async (run) => {
      await until(() => existsSync(join(run.folder, 'saved')));
      execFileSync('prlimit', ['--fsize=0', `--pid=${run.child.pid}`]);
      run.robot.sensors.bumpsAndDrops = 2;
      expect((await run.result()).status).toBe('stopped');
      run.robot.sensors.bumpsAndDrops = 0;
      expect(await resume(run)).toMatchObject({ code: 2, stderr: expect.stringContaining('nobody has cleared') });
      const cleared = await marsupial(['stop', '--clear', '--checkpoint', 'saved'], run.folder);
      expect([cleared.code, existsSync(join(run.folder, 'saved.stop'))]).toEqual([0, false]);
    });
  });
});

describe('with a driver of your own', () => {
  const freeze = (milliseconds = 550) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);

  async function start(run, { rig, driver, close = () => undefined } = {}) {
    const told = [];
    const noting = (name) => ({
      command: (command) => told.push(`${name} ${JSON.stringify(command)}`),
      stop: (cause) => told.push(`${name} ${cause}`),
    });
    const bench = defineDriver({
      name: 'bench',
      summary: '',
      devices: () => ({
        base: { kind: 'base', actuator: true },
        magnet: { kind: 'output', actuator: true, spec: { safe: false, holdsLoad: true } },
        button: { kind: 'input' },
      }),
      open(_, outlet) {
        outlet.publish('button', { value: false });
        return { actuators: { base: noting('base'), magnet: noting('magnet') }, close, closeWithin: 0.05 };
      },
      ...driver,
    });
    const use = defineSkill({ name: 'it', summary: '', drives: ['base', 'output'], run });
    const loaded = await loadRig({ version: 1, stopKey: false, use: bench, drivers: { bench: {} }, ...rig });
    return { told, run: startMission(await loadMission({ version: 1, use, do: 'it' }, { rig: loaded })) };
  }

  it('a skill that freezes while it drives does not succeed, and its next command is dropped', async () => {
    const { told, run } = await start(({ base }) => {
      base.drive({ forward: 1 });
      freeze();
      base.drive({ forward: 2 });
    });
    expect((await run.done).status).toBe('stopped');
    expect(told.filter((line) => line.includes('forward'))).toEqual(['base {"forward":1}']);
  });

  it.each([
    ['success', {}],
    ['stopped', { emergencyStop: 'button.value' }],
  ])('a freeze while nothing moves ends as %s with %j', async (status, rig) => {
    const { run } = await start(
      ({ base, output }) => {
        base.drive({ forward: 0 });
        output.set(true);
        freeze();
      },
      { rig },
    );
    expect((await run.done).status).toBe(status);
  });

  it('a load is held through a pause and an emergency stop', async () => {
    const { told, run } = await start(({ output }) => {
      output.set(true);
      return NEVER;
    });
    await until(() => told.length > 0);
    run.pause();
    await run.emergencyStop();
    expect(told).not.toContain('magnet emergency');
  });

  it.each([
    ['rejects', () => Promise.reject(new Error('No answer.')), "robot's bench: No answer."],
    ['hangs', () => new Promise(() => undefined), 'its stop is not confirmed'],
  ])("a close that %s fails the run, and the driver's last resort is called", async (_, close, reason) => {
    const folder = folderWith({
      'stop.mjs':
        "import { writeFileSync } from 'node:fs';\nexport default async (path) => writeFileSync(path, 'stop');",
    });
    const [module, data] = [pathToFileURL(join(folder, 'stop.mjs')).href, join(folder, 'told')];
    const { run } = await start(() => undefined, { close, driver: { lastResort: () => ({ module, data }) } });
    expect(await run.done).toMatchObject({ status: 'failure', reason: expect.stringContaining(reason) });
    expect(readFileSync(data, 'utf8')).toBe('stop');
  });

  it('a last resort that cannot be loaded keeps the run from starting', async () => {
    const driver = { lastResort: () => ({ module: pathToFileURL(join(folderWith(), 'no.mjs')).href, data: 0 }) };
    const { told, run } = await start(({ base }) => base.drive({ forward: 1 }), { driver });
    expect((await run.done).reason).toMatch('lastResort cannot be loaded');
    expect(told.join()).not.toMatch('forward');
  });
});

import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { CREATE2_STOP } from '../support/emulators/create2.ts';
import { describeWithPrograms } from '../support/programs.ts';
import { marsupial } from '../support/project.ts';
import { until } from '../support/pty.ts';
import { patientRig, runOn, whileDriving } from '../support/rigs.ts';

const SAVING = ['--checkpoint', 'saved', '--resume'];
const FULL = 8;
const rigWith = (more = '') =>
  patientRig('arduino-bridge').replace(
    'silence: 20 s',
    `silence: 20 s, pins: { pump: { kind: digital-output, pin: 7${more} }, full: { kind: digital-input, pin: ${FULL} } }`,
  );
/** What the pump's pin has been given, with repeats left out. A poll of its level could miss a short pulse. */
const levelsOf = ({ heard }) =>
  heard
    .flatMap(({ type, values: [pin, level] = [] }) => (type === 'digitalWrite' && pin === 7 ? [level] : []))
    .join('')
    .replace(/^0+/, '')
    .replace(/(.)\1+/g, '$1');
const pumping = (node, more) => ({
  ...{ base: 'arduino-bridge', rig: rigWith(more), flags: SAVING, isAtWork: (robot) => levelsOf(robot) !== '' },
  files: { 'mission.yaml': `version: 1\ndo: ${node}\n` },
});
const DOSE = '[set-output: true, wait-until: full.value, set-output: false]';

describeWithPrograms('socat')('a pump on an emulated bridge', () => {
  it.concurrent('goes off at a timeout, while the mission goes on', () =>
    whileDriving(pumping(`[{ do: ${DOSE}, timeout: 1 s, force: success }, wait]`), async ({ robot, child }) => {
      await until(() => levelsOf(robot) === '10');
      expect(child.exitCode).toBe(null);
    }));

  /** The driver knows a reset by the counters, which begin again from zero. */
  const reset = async (robot) => {
    const heard = robot.heard.length;
    await until(() => robot.heard.length > heard + 5);
    robot.reset();
  };
  const AFTER_A_DRIVE = '[drive: { distance: 20 cm, patience: 1 min, silence: 1 min }, set-output: true, wait]';

  it.concurrent('fails its mission when the board resets', () =>
    whileDriving(pumping(AFTER_A_DRIVE), async ({ robot, result }) => {
      await reset(robot);
      expect(await result()).toMatchObject({
        status: 'failure',
        reason: expect.stringMatching(/pump has failed while it was on/),
      });
    }));

  it.concurrent('comes on again after that if it may be restored', () =>
    whileDriving(pumping(AFTER_A_DRIVE, ', restore: true'), async ({ robot, child }) => {
      await reset(robot);
      await until(() => robot.written[7] === 1);
      expect(child.exitCode).toBe(null);
    }));

  it.concurrent('stays off after a restart, and its mission waits until it may be restored', () =>
    whileDriving(pumping(DOSE), async ({ robot, child, ended, folder }) => {
      const resume = () => marsupial([...runOn(robot), ...SAVING], folder);
      const starts = () =>
        robot.heard.filter(({ type, values }) => type === 'digitalWrite' && `${values}` === '7,1').length;
      child.kill('SIGINT');
      await ended;
      expect(await resume()).toMatchObject({
        code: 1,
        stdout: expect.stringMatching(/pump was on when the run was cut off.*restore: true/),
      });
      expect(starts()).toBe(1);
      writeFileSync(join(folder, 'rig.yaml'), rigWith(', restore: true'));
      const resumed = resume();
      await until(() => starts() === 2, 'the pump to come on again', 90);
      robot.digital[FULL] = 1;
      expect([(await resumed).code, starts(), robot.written[7]]).toEqual([0, 2, 0]);
    }));
});

describeWithPrograms('socat')('a reload on an emulated rig', () => {
  const reload = (folder, ...more) => marsupial(['reload', '--checkpoint', 'saved', ...more], folder);

  it.concurrent('leaves a pump on that may not be restored', () =>
    whileDriving(pumping('[set-output: true, wait]'), async ({ robot, folder }) => {
      const { code, stderr } = await reload(folder, '--within', '0.2');
      expect([code, stderr, robot.written[7]]).toEqual([1, expect.stringMatching(/No safe moment.*pump is on/), 1]);
    }));

  const files = {
    'mission.yaml':
      'version: 1\nservices: [dead-reckoning]\ndo: [drive: { distance: 100 m, patience: 1 min, silence: 1 min }]\n',
  };
  it.concurrent('stops the wheels, and drives on with the earlier rig if the new one does not start', () =>
    whileDriving({ flags: SAVING, files }, async ({ robot, folder, isDriving }) => {
      writeFileSync(
        join(folder, 'rig.yaml'),
        patientRig('create2').replace('$port', './no-such-port').replace('60 s', '1 s'),
      );
      const before = robot.received.length;
      expect(await reload(folder)).toMatchObject({ code: 1, stderr: expect.stringMatching(/The earlier one goes on/) });
      await until(() => robot.received.includes(CREATE2_STOP, before), 'the stop bytes');
      await until(isDriving);
    }));
});

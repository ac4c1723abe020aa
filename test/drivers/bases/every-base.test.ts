import { setTimeout as sleep } from 'node:timers/promises';
import { distanceBetween } from '../../../algorithms/geometry/pose.ts';
import { arduinoBridge } from '../../../drivers/arduino-bridge/index.ts';
import { create2 } from '../../../drivers/create2/index.ts';
import { marsupialBoard } from '../../../drivers/marsupial-board/index.ts';
import { KINDS } from '../../../missions/index.ts';
import { comeToRest, connect, lastFault } from '../../support/bases.ts';
import { playBack, repeat } from '../../support/drivers.ts';
import { ArduinoBridgeEmulator } from '../../support/emulators/arduino-bridge.ts';
import { Create2Emulator } from '../../support/emulators/create2.ts';
import { MarsupialBoardEmulator } from '../../support/emulators/marsupial-board.ts';
import { describeWithPrograms } from '../../support/programs.ts';
import { until } from '../../support/pty.ts';

const BASES = [
  { driver: create2, Emulator: Create2Emulator, wrap: 2 ** 16 },
  { driver: arduinoBridge, Emulator: ArduinoBridgeEmulator, wrap: 2 ** 31, quick: { bootDelay: 0 } },
  { driver: marsupialBoard, Emulator: MarsupialBoardEmulator, wrap: 2 ** 31 },
];

function expectOdometryToBeTrue({ robot, samples }, within = 0.003) {
  expect(distanceBetween(samples.odometry.at(-1), robot.pose)).toBeLessThan(within);
  expect(Math.abs(samples.odometry.at(-1).heading - robot.pose.heading)).toBeLessThan(within / 0.15);
}

for (const { driver, Emulator, wrap, quick } of BASES) {
  const open = (settings = {}, options = {}) => connect(driver, Emulator, { ...quick, ...settings }, options);
  const isRolling = (robot) => robot.wheels.goals.some(Boolean);

  describeWithPrograms('socat')(`${driver.name}, against its emulator`, () => {
    it('drives a left curve with only its port set, and counts it across a wrap of the counters', async () => {
      const rig = await connect(driver, Emulator, {}, { counts: [wrap - 50, wrap - 100] });
      const { robot, devices } = rig;
      const { resolution, ...asInAModel } = devices.base.spec;
      expect([KINDS.get(asInAModel.kind).spec.parse(asInAModel), resolution]).toEqual([
        asInAModel,
        expect.closeTo(0.0003, 3),
      ]);
      devices.base.actuator.command({ forward: 0.3, turn: 0.8 });
      await until(() => robot.pose.x > 0.15);
      await comeToRest(rig);
      expect(robot.pose.y).toBeGreaterThan(0.02);
      expectOdometryToBeTrue(rig);
    });

    it('counts a turn in place truly, with the coast of the backward wheel', async () => {
      const rig = await open();
      rig.devices.base.actuator.command({ turn: -1.5 });
      await until(() => rig.robot.pose.heading < -0.5);
      await comeToRest(rig);
      expectOdometryToBeTrue(rig, 0.006);
    });

    it('creeps backward at a speed that would round to zero', async () => {
      const rig = await open();
      rig.devices.base.actuator.command({ forward: -0.0028 });
      await until(() => rig.robot.pose.x < -0.003);
      await comeToRest(rig);
      expectOdometryToBeTrue(rig, 0.002);
    });

    it('slows a command to its top speed, and keeps the curve', async () => {
      const { robot, devices } = await open({ topSpeed: '0.4 m/s' });
      devices.base.actuator.command({ forward: 3, turn: 2 / robot.wheels.track });
      await until(() => isRolling(robot));
      const [left, right] = robot.wheels.goals;
      expect(right).toBeLessThanOrEqual(0.4);
      expect(right).toBeGreaterThan(0.39);
      expect(Math.abs(left - right / 2)).toBeLessThan(0.02);
    });

    it('stops on a command that it must refuse', async () => {
      const { robot, devices } = await open();
      devices.base.actuator.command({ forward: 0.2 });
      await until(() => isRolling(robot));
      expect(() => devices.base.actuator.command({ sideways: 0.1 })).toThrow('cannot drive sideways');
      await until(() => !isRolling(robot));
    });

    it('loses nothing to noise', async () => {
      const rig = await open();
      let count = 0;
      const quieten = repeat(45, () => rig.robot.noise(Buffer.of(19, 0xc0, 55, 0xdb, count++ % 256, 13, 10, 49)));
      rig.devices.base.actuator.command({ forward: 0.3 });
      await until(() => rig.robot.pose.x > 0.15 && count > 8);
      quieten();
      await comeToRest(rig);
      expectOdometryToBeTrue(rig);
      expect(rig.faults.base).toEqual([]);
    });

    it('stops a base that has fallen silent, and moves it again only on a new command', async () => {
      const rig = await open({ silence: '1 s' });
      const { robot, devices, samples } = rig;
      devices.base.actuator.command({ forward: 0.2 });
      await until(() => isRolling(robot));
      robot.isSilent = true;
      expect(await lastFault(rig, 'base')).toMatch('has been silent for 1 s');
      devices.base.actuator.command({ forward: 0.2 });
      await until(() => robot.wheels.isAtRest);
      const [seen, { x }] = [samples.odometry.length, robot.pose];
      robot.isSilent = false;
      await until(() => samples.odometry.length > seen + 15);
      expect(robot.pose.x).toBeCloseTo(x, 3);
      devices.base.actuator.command({ forward: 0.2 });
      await until(() => isRolling(robot));
    });

    it('fails on a reset, keeps its pose through it, and does not drive on', async () => {
      const rig = await open({ silence: '1 s' });
      const { robot, devices, samples } = rig;
      devices.base.actuator.command({ forward: 0.4 });
      await until(() => robot.pose.x > 0.25);
      await comeToRest(rig);
      devices.base.actuator.command({ forward: 0.03 });
      await until(() => isRolling(robot));
      robot.reset();
      expect(await lastFault(rig, 'base')).toMatch('has restarted');
      const seen = samples.odometry.length;
      await until(() => samples.odometry.length > seen + 15);
      expect(isRolling(robot)).toBe(false);
      expectOdometryToBeTrue(rig, 0.02);
    });

    it('stops the wheels as it closes', async () => {
      const { robot, devices, close } = await open();
      devices.base.actuator.command({ forward: 0.2 });
      await until(() => isRolling(robot));
      await close();
      const isStop = ({ left, right, values, command }) =>
        (left === 0 && right === 0) || String(values) === '0,0' || command?.linear === 0;
      await until(() => robot.heard.slice(-2).some(isStop) && !isRolling(robot));
    });

    it('finds the same travel in a capture', async () => {
      const rig = await open();
      const sent = [];
      const { pty } = rig.robot;
      const write = pty.write.bind(pty);
      pty.write = (bytes) => sent.push(bytes) && write(bytes);
      await until(() => sent.length > 5);
      rig.devices.base.actuator.command({ forward: 0.3 });
      await until(() => rig.robot.pose.x > 0.03);
      await comeToRest(rig);
      expectOdometryToBeTrue({ robot: rig.robot, samples: playBack(driver, sent) });
    });
  });
}

describeWithPrograms('socat')('a base that nothing drives', () => {
  it('is read less often, and still drives and counts truly when it is commanded', async () => {
    await Promise.all(
      BASES.map(async ({ driver, Emulator, quick }) => {
        const rig = await connect(driver, Emulator, quick);
        const { robot, devices, samples } = rig;
        await sleep(2100);
        const [began, before] = [performance.now(), samples.odometry.length];
        await until(() => samples.odometry.length >= before + 6);
        expect(performance.now() - began).toBeGreaterThan(300);
        devices.base.actuator.command({ forward: 0.3 });
        await until(() => robot.pose.x > 0.05);
        await comeToRest(rig);
        expectOdometryToBeTrue(rig);
      }),
    );
  });
});

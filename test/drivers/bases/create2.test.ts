import { create2 } from '../../../drivers/create2/index.ts';
import { connect, lastFault } from '../../support/bases.ts';
import { CREATE2_STOP, Create2Emulator } from '../../support/emulators/create2.ts';
import { describeWithPrograms } from '../../support/programs.ts';
import { until } from '../../support/pty.ts';

describeWithPrograms('socat')('the create2 driver', () => {
  it('starts the interface, enters Safe mode and streams, and at the end stops and closes it', async () => {
    const { robot, devices, close } = await connect(create2, Create2Emulator);
    expect([...robot.received.subarray(0, 8)]).toEqual([128, 131, ...CREATE2_STOP, 148]);
    devices.base.actuator.command({ forward: 9 });
    await until(() => robot.received.includes(Buffer.of(145, 1, 229, 1, 229)));
    await close();
    await until(() => robot.mode === 'off');
    expect([...robot.received.subarray(-6)]).toEqual([...CREATE2_STOP, 173]);
  });

  it('gives the bumpers, the cliff sensors and the battery', async () => {
    const { robot, samples } = await connect(create2, Create2Emulator);
    Object.assign(robot.sensors, { bumpsAndDrops: 0b10, cliffRight: 1 });
    await until(() => samples.switches.length > 1 && samples.battery.length > 0);
    expect(samples.switches.slice(1)).toEqual([
      { bumper: true, bumperLeft: true, bumperRight: false, wheelDrop: false, cliff: true },
    ]);
    expect(samples.battery[0]).toEqual({ level: 0.8, charging: false });
  });

  it.each([0, 1])(
    'fails the base at a cliff, and backs away on a new command (mode reported %d too high)',
    async (modeOffset) => {
      const rig = await connect(create2, Create2Emulator, {}, { modeOffset });
      const { robot, devices, faults } = rig;
      devices.base.actuator.command({ forward: 0.2 });
      await until(() => robot.pose.x > 0.01);
      robot.sensors.cliffFrontLeft = 1;
      expect(await lastFault(rig, 'base')).toMatch('left Safe mode and will not drive, because it is at a cliff');
      devices.base.actuator.command({ forward: -0.2 });
      await until(() => robot.wheels.isAtRest);
      expect(robot.mode).toBe('passive');
      devices.base.actuator.stop('release');
      devices.base.actuator.command({ forward: -0.2 });
      await until(() => robot.pose.x < 0);
      expect(faults.base).toEqual([expect.any(String), undefined]);
      expect(faults.odometry).toEqual([]);
    },
  );

  it('says so when the robot will not leave its charger', async () => {
    const rig = await connect(create2, Create2Emulator);
    rig.robot.sensors.chargers = 2;
    await until(() => rig.samples.battery.at(-1)?.charging && rig.robot.mode === 'passive');
    rig.devices.base.actuator.command({ forward: -0.1 });
    expect(await lastFault(rig, 'base')).toMatch('because it is on a charger');
  });
});

import { afterTest, openDriver } from './drivers.ts';
import { until } from './pty.ts';

/** Opens an emulator, and a driver on it, until the test ends. The silence is long, for a loaded machine. */
export async function connect(driver, Emulator, settings = {}, options = {}) {
  const robot = await Emulator.open(options);
  afterTest(() => robot.close());
  const rig = openDriver(driver, { port: robot.path, silence: '20 s', ...settings });
  return { ...rig, robot, trouble: await rig.ready };
}

/** Stops the base, and waits until the driver has seen where it came to rest. */
export async function comeToRest({ robot, devices, samples }) {
  devices.base.actuator.stop('release');
  await until(() => robot.wheels.isAtRest);
  const seen = samples.odometry.length;
  await until(() => samples.odometry.length > seen + 3);
}

/** Waits for a device to fail, and gives the reason. */
export const lastFault = ({ faults }, device) => until(() => faults[device].findLast(Boolean), `${device} to fail`);

import type { Device } from '../core/contracts/device.ts';
import { messageOf } from '../core/files/problem.ts';
import type { Clock } from '../core/kernel/clock.ts';
import type { EventLog } from '../core/kernel/event-log.ts';
import type { Site } from './site.ts';

interface Inputs {
  readonly robots: Site['robots'];
  readonly clock: Clock | undefined;
}

/** A site that also logs the inputs that only a replay needs: each firing of a timer, and each throw of an actuator. */
export function withLoggedInputs(site: Inputs, queue: Clock, log: EventLog): Inputs {
  const clock = site.clock ?? queue;
  const logged = (robot: string, devices: Readonly<Record<string, Device>>): Record<string, Device> =>
    Object.fromEntries(Object.entries(devices).map(([name, device]) => [name, logRefusals(robot, name, device, log)]));
  return {
    robots: new Map([...site.robots].map(([robot, devices]) => [robot, logged(robot, devices)])),
    clock: {
      now: () => clock.now(),
      soon: (action) => clock.soon(action),
      later: (action) => clock.later(action),
      last: (action) => clock.last(action),
      after: (seconds, action) =>
        clock.after(seconds, () => {
          log.add({ type: 'timer' });
          action();
        }),
    },
  };
}

function logRefusals(robot: string, name: string, device: Device, log: EventLog): Device {
  const { actuator } = device;
  if (!actuator) return device;
  let calls = 0;
  const attempt = (action: () => void): void => {
    const call = ++calls;
    try {
      action();
    } catch (error) {
      log.add({ type: 'refusal', robot, actuator: name, call, reason: messageOf(error) });
      throw error;
    }
  };
  return {
    ...device,
    actuator: {
      command: (command) => attempt(() => actuator.command(command)),
      stop: (cause) => attempt(() => actuator.stop(cause)),
    },
  };
}

import { tap } from 'rxjs';
import type { Clock } from '../core/clock.ts';
import type { Device } from '../core/device.ts';
import type { EventLog } from '../core/event-log.ts';
import { messageOf } from '../core/problem.ts';
import type { Site } from './site.ts';

/** A site that also logs the inputs that only a replay needs: each firing of a timer, and each fault of a device. */
export function withLoggedInputs(site: Site, queue: Clock, log: EventLog): Pick<Site, 'robots' | 'clock'> {
  const clock = site.clock ?? queue;
  const logged = (robot: string, devices: Readonly<Record<string, Device>>): Record<string, Device> =>
    Object.fromEntries(Object.entries(devices).map(([name, device]) => [name, logFaults(robot, name, device, log)]));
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

function logFaults(robot: string, name: string, { kind, spec, samples$, actuator }: Device, log: EventLog): Device {
  const about = { type: 'fault', robot, device: name } as const;
  let calls = 0;
  const attempt = (action: () => void): void => {
    const call = ++calls;
    try {
      action();
    } catch (error) {
      log.add({ ...about, reason: messageOf(error), call });
      throw error;
    }
  };
  return {
    kind,
    spec,
    samples$: samples$?.pipe(tap({ error: (error) => log.add({ ...about, reason: messageOf(error) }) })),
    actuator: actuator && {
      command: (command) => attempt(() => actuator.command(command)),
      stop: (cause) => attempt(() => actuator.stop(cause)),
    },
  };
}

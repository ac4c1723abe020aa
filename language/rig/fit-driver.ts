import { dirname } from 'node:path';
import { z } from 'zod';
import { type DeviceKind, type DeviceKinds, latchingOf, specPortsOf } from '../../core/contracts/define-device.ts';
import type { Connection, DeviceDeclaration, Driver, Outlet } from '../../core/contracts/define-driver.ts';
import type { Actuator } from '../../core/contracts/device.ts';
import { parseSample } from '../../core/contracts/device-values.ts';
import { messageOf, type Place, startOf } from '../../core/files/problem.ts';
import type { Data } from '../../core/kernel/task.ts';
import { mapValues } from '../../core/values/plain-data.ts';
import { isRequired, parsePorts } from '../../core/values/ports.ts';
import { isOwnKind } from '../kinds.ts';
import { pathFrom } from '../shipped.ts';
import { readCameraInfo } from './camera-info.ts';

/** A driver declares a device that its kind does not allow. */
export class DeviceMismatch extends Error {}

/**
 * The same driver, with its devices, samples and stops as their kinds declare them. Throws if a device does not fit.
 * `place` is where its settings are written, which their paths start from.
 */
export function fitDriver(driver: Driver, settings: Data, kinds: DeviceKinds, place = startOf('settings')): Driver {
  const devices = mapValues(driver.devices(settings), (written, name) => {
    const [given, kind] = [withCameraInfo(written, place), kinds.get(written.kind)];
    if (!kind) return given;
    try {
      return isOwnKind(kind) ? fitOwn(given, kind) : fitShipped(given, kind);
    } catch (error) {
      throw new DeviceMismatch(`its device "${name}" does not fit the kind ${kind.name}: ${messageOf(error)}`);
    }
  });
  return withDevices(driver, devices, kinds);
}

/** The driver with these devices, whose specs have been read, and with their kinds' samples and stops. */
export function withDevices(
  driver: Driver,
  devices: Readonly<Record<string, DeviceDeclaration>>,
  kinds: DeviceKinds,
): Driver {
  const samples = new Map<string, z.ZodType<object>>();
  const safeValues = new Map<string, unknown>();
  let holdsLoad = false;
  for (const [name, { kind: kindName, spec }] of Object.entries(devices)) {
    const kind = kinds.get(kindName);
    if (!kind) continue;
    const latching = latchingOf(kind, spec);
    holdsLoad ||= Boolean(latching?.holdsLoad);
    if (!isOwnKind(kind)) continue;
    if (kind.isSensor && !kind.frames) samples.set(name, z.object(kind.sampleOf(spec)));
    if (latching && !latching.holdsLoad) safeValues.set(name, latching.safe);
  }
  const { playBack, playFile } = driver;
  return {
    ...driver,
    devices: () => devices,
    open(given, outlet) {
      const fitted = { ...parsing(outlet, samples), holdsLoad: holdsLoad || Boolean(outlet.holdsLoad) };
      return goingSafe(driver.open(given, fitted), safeValues);
    },
    ...(playBack && { playBack: (given, outlet) => playBack.call(driver, given, parsing(outlet, samples)) }),
    ...(playFile && { playFile: (given, outlet) => playFile.call(driver, given, parsing(outlet, samples)) }),
  };
}

function withCameraInfo(device: DeviceDeclaration, place: Place): DeviceDeclaration {
  const { cameraInfo, ...spec } = Object(device.spec);
  if (device.kind !== 'camera' || cameraInfo === undefined) return device;
  return { ...device, spec: { ...spec, ...readCameraInfo(pathFrom(dirname(place.file), cameraInfo), place, spec) } };
}

function fitOwn(given: DeviceDeclaration, kind: DeviceKind): DeviceDeclaration {
  const { sensor = kind.isSensor, actuator = kind.isActuator } = given;
  if (sensor && !kind.isSensor) throw new Error('that gives no samples. Remove "sensor: true".');
  if (actuator && !kind.isActuator) throw new Error('that takes no commands. Remove "actuator: true".');
  return {
    ...given,
    sensor,
    actuator,
    spec: parsePorts(specPortsOf(kind), { kind: kind.name, ...Object(given.spec) }, 'spec'),
  };
}

/** A real device need not have what only its simulation needs, so a shipped kind takes any part of its spec, or none. */
function fitShipped(given: DeviceDeclaration, kind: DeviceKind): DeviceDeclaration {
  if (given.spec === undefined) return given;
  const spec: Data = Object(given.spec);
  // Skills compute with these defaults. A sensor's are only simulated, and an output's would make it digital.
  const takesDefaults = kind.frames || (kind.isActuator && !latchingOf(kind, spec));
  const ports = Object.entries(specPortsOf(kind)).filter(
    ([key, port]) => spec[key] !== undefined || (takesDefaults && !isRequired(port)),
  );
  const written = Object.fromEntries(ports.map(([key]) => [key, spec[key]]));
  return { ...given, spec: { ...spec, ...parsePorts(Object.fromEntries(ports), written, 'spec') } };
}

/** A sample that its kind does not allow, such as NaN, fails the device until the next good one. */
const parsing = (outlet: Outlet, samples: ReadonlyMap<string, z.ZodType<object>>): Outlet => ({
  ...outlet,
  publish(device, sample) {
    const schema = typeof sample === 'function' ? undefined : samples.get(device);
    const parsed = schema && parseSample(schema, sample, 'driver');
    if (parsed instanceof Error) outlet.fault(parsed.message, device);
    else outlet.publish(device, parsed ?? sample);
  },
});

/** The simulated device is given its safe value on an emergency stop, so the real one is too, whatever its `stop` does. */
function goingSafe(connection: Connection, safeValues: ReadonlyMap<string, unknown>): Connection {
  if (safeValues.size === 0) return connection;
  const goSafe = (it: Actuator<never>, name: string): Actuator<never> => ({
    command: (command) => it.command(command),
    stop(cause) {
      try {
        if (cause === 'emergency' && safeValues.has(name)) it.command(safeValues.get(name) as never);
      } finally {
        it.stop(cause);
      }
    },
  });
  const { closeWithin, actuators = {} } = connection;
  return { closeWithin, actuators: mapValues(actuators, goSafe), close: () => connection.close() };
}

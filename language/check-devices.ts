import { z } from 'zod';
import type { DeviceKind, DeviceKinds } from '../core/contracts/define-device.ts';
import { type DeviceDeclaration, isSensor } from '../core/contracts/define-driver.ts';
import { chooseDevice } from '../core/contracts/device.ts';
import { parseCommand } from '../core/contracts/device-values.ts';
import { messageOf, type Problem } from '../core/files/problem.ts';
import type { DeviceNeed, Outline } from '../core/kernel/task.ts';
import { type Ports, parsePort, portOf } from '../core/values/ports.ts';
import type { RobotModel } from '../core/world/robot-model.ts';

/** What is known of a device before the run. */
export interface DeviceFacts {
  readonly kind: string;
  /** A driver or a service may name a kind that nothing declares. */
  readonly declared: DeviceKind | undefined;
  readonly sensor: boolean;
  readonly actuator: boolean;
  readonly spec: unknown;
  /** The fields of its samples. It is empty if they are not known. */
  readonly sample: Ports;
  /** Its simulated twin on a rig, which gets its commands too. */
  readonly twin?: DeviceFacts | undefined;
}

export type Devices = ReadonlyMap<string, DeviceFacts>;

export function factsOf(declaration: DeviceDeclaration, kinds: DeviceKinds): DeviceFacts {
  const { kind, spec, fields, actuator = false } = declaration;
  const declared = kinds.get(kind);
  const ports = declared?.sampleOf(spec) ?? {};
  const sample = fields
    ? Object.fromEntries(fields.map((field) => [field, portOf(ports, field) ?? z.unknown()]))
    : ports;
  return { kind, declared, sensor: isSensor(declaration), actuator, spec, sample };
}

export function devicesOfModel(model: RobotModel | undefined, kinds: DeviceKinds): Map<string, DeviceFacts> {
  const devices = Object.entries(model?.devices ?? {}).map(([name, spec]) => {
    const { isSensor: sensor = false, isActuator: actuator = false } = kinds.get(spec.kind) ?? {};
    return [name, factsOf({ kind: spec.kind, spec, sensor, actuator }, kinds)] as const;
  });
  return new Map(devices);
}

/** The device that the run would choose, or why it would fail. Neither, if there need be none or that is not known yet. */
export function resolveNeed({ use, role, asked }: DeviceNeed, devices: Devices): { name?: string; why?: string } {
  const hasKind = [...devices.values()].some(({ kind }) => kind === role);
  if (use === 'may read' && typeof asked !== 'string' && !hasKind) return {};
  if (asked === null && hasKind) return {};
  const choice = chooseDevice(devices, role, asked ?? undefined);
  if ('why' in choice) return choice;
  const { sensor, actuator } = devices.get(choice.name) as DeviceFacts;
  if (use === 'drives' && !actuator)
    return { why: `cannot drive its ${choice.name}, which is a sensor. Read it instead.` };
  if (use === 'limits' && !actuator)
    return { why: `has no commands to limit: its ${choice.name} is a sensor. Name an actuator.` };
  if (use.includes('read') && !sensor)
    return { why: `cannot read its ${choice.name}, which gives no samples. Drive it, or read a sensor.` };
  return choice;
}

/** A role is filled by its namesake, whatever kind that is. This says why one of another kind may not serve. */
export function namesakeProblem(
  { use, role }: DeviceNeed,
  devices: Devices,
  kinds: DeviceKinds,
): { readonly severity: Problem['severity']; readonly why: string } | undefined {
  const [wanted, namesake] = [kinds.get(role), devices.get(role)];
  if (!wanted || !namesake || namesake.kind === role || use === 'limits') return undefined;
  const why = `the device of that name is of the kind ${namesake.kind}. Rename it.`;
  const { verb = 'command', frames = false } = namesake.declared ?? {};
  if (use === 'drives' ? ![verb, 'command'].includes(wanted.verb) : wanted.frames !== frames)
    return { severity: 'error', why };
  const fields = Object.keys(namesake.sample);
  const lacksField = fields.length > 0 && Object.keys(wanted.sampleOf({})).some((field) => !fields.includes(field));
  return use !== 'drives' && lacksField ? { severity: 'warning', why } : undefined;
}

const NOT_KNOWN_YET = Symbol('not known yet');
const notKnownYet = (): never => {
  throw NOT_KNOWN_YET;
};

/**
 * Calls a task's own `check`, and gives the reason why it or a device refuses. It is cut short when it looks at an
 * input or a device that is chosen only at run time. `chosen` has the device's name for each role, or `null` for those.
 */
export function refusalOf(
  { inputs: given, ports, run }: NonNullable<Outline['check']>,
  chosen: ReadonlyMap<string, string | null>,
  { name: robot, devices }: { readonly name: string; readonly devices: Devices | undefined },
): string | undefined {
  const input = (name: string): unknown => {
    const isKnown = given[name] !== undefined || !Object.hasOwn(given, name);
    const parsed = isKnown ? parsePort(ports[name] as never, given[name]) : undefined;
    return parsed?.ok ? parsed.value : notKnownYet();
  };
  const deviceOf = (role: string): DeviceFacts => devices?.get(chosen.get(role) ?? '') ?? notKnownYet();
  const specOf = (role: string): unknown => {
    const { spec } = deviceOf(role);
    if (spec !== undefined) return spec;
    throw new Error(`it needs the spec of ${chosen.get(role)}, and the driver declares none. Add one to its device`);
  };
  const fieldsOf = (role: string): string[] | undefined => {
    const fields = Object.keys(deviceOf(role).sample);
    return fields.length > 0 ? fields : undefined;
  };
  const context = lazily(['inputs', ...chosen.keys()], (key) => {
    if (key === 'inputs') return lazily(Object.keys(ports), input);
    return lazily(['spec', 'fields'], (part) => (part === 'spec' ? specOf(key) : fieldsOf(key)));
  });
  try {
    for (const [role, command] of Object.entries(run(context as never) ?? {})) {
      const name = chosen.get(role);
      for (const device of name ? [deviceOf(role), deviceOf(role).twin] : [])
        if (device?.declared)
          parseCommand(device.declared, command, { robot, name: name as string, spec: device.spec });
    }
    return undefined;
  } catch (error) {
    return error === NOT_KNOWN_YET ? undefined : messageOf(error);
  }
}

const lazily = (keys: readonly string[], get: (key: string) => unknown): object =>
  Object.defineProperties({}, Object.fromEntries(keys.map((key) => [key, { enumerable: true, get: () => get(key) }])));

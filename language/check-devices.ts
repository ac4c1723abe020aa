import { chooseDevice } from '../core/contracts/device.ts';
import { messageOf } from '../core/files/problem.ts';
import type { DeviceNeed, Outline } from '../core/kernel/task.ts';
import { parsePort } from '../core/values/ports.ts';

/** What is known of a device before the run. */
export interface DeviceFacts {
  readonly kind: string;
  readonly sensor: boolean;
  readonly actuator: boolean;
  readonly spec?: unknown;
  /** The fields of its samples, if they are known. */
  readonly fields?: readonly string[] | undefined;
  /** Throws what the device would throw at this command. */
  checkCommand?(command: unknown): void;
}

export type Devices = ReadonlyMap<string, DeviceFacts>;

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
  devices: Devices | undefined,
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
  const context = lazily(['inputs', ...chosen.keys()], (key) => {
    if (key === 'inputs') return lazily(Object.keys(ports), input);
    return lazily(['spec', 'fields'], (part) => (part === 'spec' ? specOf(key) : deviceOf(key).fields));
  });
  try {
    for (const [role, command] of Object.entries(run(context as never) ?? {}))
      if (chosen.has(role)) deviceOf(role).checkCommand?.(command);
    return undefined;
  } catch (error) {
    return error === NOT_KNOWN_YET ? undefined : messageOf(error);
  }
}

const lazily = (keys: readonly string[], get: (key: string) => unknown): object =>
  Object.defineProperties({}, Object.fromEntries(keys.map((key) => [key, { enumerable: true, get: () => get(key) }])));

import type { Observable } from 'rxjs';

/** `release`: its owner has let go. `emergency`: the whole robot must be made safe. */
export type StopCause = 'release' | 'emergency';

export interface Actuator<Command = unknown> {
  command(command: Command): void;
  /** What stopping means is the device's to say: wheels halt, a gripper holds its load. */
  stop(cause: StopCause): void;
}

/** A sensor, an actuator or both, as a driver or the simulator provides it. A sample arrives in a queue entry. */
export interface Device {
  /** Says what its samples and commands are: see `Sensors` and `Actuators`. */
  readonly kind: string;
  /** What the robot may know of the device, such as a camera's nominal focal length and mounting. */
  readonly spec?: unknown;
  readonly samples$?: Observable<unknown>;
  /** Why it has stopped working, or nothing when it works again. A sample also ends a fault. */
  readonly faults$?: Observable<string | undefined>;
  readonly actuator?: Actuator;
  /** Its samples are dropped, and not even logged, until a task or a condition first asks for one. */
  readonly standby?: boolean;
}

/** What a model says of one device. These are data-sheet values: the errors of one trial are drawn within them. */
export interface DeviceSpec {
  readonly kind: string;
  readonly [field: string]: unknown;
}

/** The device that plays `role` for a skill: the one asked for by name, the role's namesake, or the only one of that kind. */
export function chooseDevice(
  devices: ReadonlyMap<string, { readonly kind: string }>,
  role: string,
  asked?: string,
): { name: string } | { why: string } {
  const ofKind = [...devices].filter(([, { kind }]) => kind === role).map(([name]) => name);
  const name = asked ?? (devices.has(role) || ofKind.length !== 1 ? role : ofKind[0]) ?? role;
  if (name === role ? devices.has(name) : ofKind.includes(name)) return { name };
  if (ofKind.length === 0) {
    return {
      why: `has no ${role}. ${devices.size > 0 ? `It has: ${[...devices.keys()].join(', ')}.` : 'Give it a model.'}`,
    };
  }
  const lack = asked === undefined ? `several devices of the kind ${role}` : `no ${role} named "${asked}"`;
  return { why: `has ${lack}. Set the input "${role}" to one of: ${ofKind.join(', ')}.` };
}

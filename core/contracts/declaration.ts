import { z } from 'zod';
import type { Needs } from '../kernel/activity.ts';
import type { Performance } from '../kernel/perform.ts';
import type { Data, DeviceNeed, Outline } from '../kernel/task.ts';
import type { Ports } from '../values/ports.ts';
import { isSchema } from '../values/ports.ts';
import type { Exchange } from './talk.ts';

const TOOL_NAMES = [
  'inputs',
  'robot',
  'clock',
  'link',
  'signal',
  'random',
  'place',
  'run',
  'emit',
  'report',
  'log',
  'size',
  'floorMap',
];

export function checkName(name: unknown): void {
  if (typeof name !== 'string' || name === '') throw new TypeError('A declaration needs a name.');
}

/** Declarations also come from plain JavaScript, where no compiler has seen them. */
export function checkDeclaration(
  { name, run }: { name: unknown; run: unknown },
  { reads, mayRead = [], drives }: Needs,
): void {
  checkName(name);
  if (typeof run !== 'function') throw new TypeError(`${name} needs a run function.`);
  if (![reads, mayRead, drives].every(Array.isArray))
    throw new TypeError(`${name}: reads and drives are lists, as in ['base'].`);
  const clash = [...reads, ...mayRead, ...drives].find((role) => TOOL_NAMES.includes(role));
  if (clash) throw new TypeError(`${name}: a device cannot be called "${clash}", which run is given already.`);
}

export function withRoles(name: string, inputs: Ports = {}, { reads, mayRead = [], drives }: Needs): Ports {
  const ports = { ...inputs };
  for (const [input, port] of Object.entries(inputs)) {
    if (!isSchema(port))
      throw new TypeError(`${name}: the input "${input}" needs a schema, such as length or z.string().`);
  }
  for (const role of [...reads, ...mayRead, ...drives]) {
    if (Object.hasOwn(inputs, role))
      throw new TypeError(`${name}: "${role}" is both an input and a device. Rename the input.`);
    ports[role] = z.string().optional().describe(`Which ${role}, if the robot has several.`);
  }
  return ports;
}

type Declared = Partial<Needs> & {
  readonly name: string;
  readonly limits?: string;
  talks?(inputs: Data): readonly Exchange[];
  check?(context: never): unknown;
  run(context: never): unknown;
};

export const checkedRun =
  ({ check, run }: Declared): Performance['run'] =>
  (context) => {
    check?.(context);
    return run(context);
  };

export function outlineOf(declared: Declared, ports: Ports, inputs: Data): Outline {
  const { name: by, reads = [], mayRead = [], drives = [], limits, check } = declared;
  const needs = (use: DeviceNeed['use'], roles: readonly string[]): DeviceNeed[] =>
    roles.map((role) => {
      if (use === 'limits' || !Object.hasOwn(inputs, role)) return { by, use, role };
      return { by, use, role, asked: inputs[role] === undefined ? null : String(inputs[role]) };
    });
  return {
    devices: [
      ...needs('drives', drives),
      ...needs('limits', limits === undefined ? [] : [limits]),
      ...needs('reads', reads),
      ...needs('may read', mayRead),
    ],
    check: check && { by, inputs, ports, run: check },
    talks: declared.talks?.(inputs),
  };
}

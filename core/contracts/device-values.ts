// Holds what passes to and from a device to its kind's declaration.

import type { z } from 'zod';
import { explain, type Ports, show } from '../values/ports.ts';
import { kindOf } from '../values/quantities.ts';
import { definitionOf } from '../values/schema-definition.ts';
import type { DeviceContext, DeviceKind } from './define-device.ts';
import type { Actuator } from './device.ts';

/** Gives a sample as its kind reads it, or the fault of a device whose `source` gave one that does not fit. */
export function parseSample(schema: z.ZodType<object>, sample: unknown, source: string): object | Error {
  const { data, error } = schema.safeParse(sample);
  const why = error?.issues.map((issue) => explain(issue, sample)).join(' ');
  return data ?? new Error(`Its ${source} gave the sample ${show(sample)}. ${why}`);
}

/** Gives a copy of a command with its defaults filled in, or throws. A simulated device and a real one refuse alike. */
export function parseCommand(kind: DeviceKind, command: unknown, context: DeviceContext): unknown {
  if (!kind.command) return command;
  const { data, error } = kind.command.safeParse(command);
  const why = error?.issues.map((issue) => explain(issue, command)).join(' ');
  // Filters and logs see a command before it is parsed, and would misread '1 m/s'.
  if (why || hasWrittenQuantity(kind.command, command))
    throw new TypeError(`${context.name} cannot take ${show(command)}. ${why ?? 'Give numbers, in SI units.'}`);
  kind.checkCommand?.(data, { ...context, spec: context.spec ?? {} });
  return data;
}

function hasWrittenQuantity(schema: Ports[string] | undefined, value: unknown): boolean {
  if (!schema) return false;
  if (typeof value !== 'object' || value === null) return typeof value === 'string' && kindOf(schema) !== undefined;
  const { shape, element, innerType } = definitionOf(schema);
  if (innerType) return hasWrittenQuantity(innerType, value);
  for (const key in value) if (hasWrittenQuantity(element ?? shape?.[key], Reflect.get(value, key))) return true;
  return false;
}

/** An actuator that gets only what its kind allows. It stops at a command that is refused. */
export const checked = (actuator: Actuator, kind: DeviceKind, context: DeviceContext): Actuator => ({
  command(command) {
    let parsed: unknown;
    try {
      parsed = parseCommand(kind, command, context);
    } catch (error) {
      actuator.stop('release');
      throw error;
    }
    actuator.command(parsed);
  },
  stop: (cause) => actuator.stop(cause),
});

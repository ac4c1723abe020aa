import { z } from 'zod';
import type { Needs } from '../../core/kernel/activity.ts';
import { anyPorts, type Ports, requiredPort } from '../../core/values/ports.ts';
import { BUILT_IN_CONTROLS, BUILT_IN_DECORATORS, BUILT_IN_LEAVES } from '../../trees/nodes/built-in.ts';
import { isCompanion, isTree, type Part } from '../library.ts';
import { describeFields, type Field } from './fields.ts';

/** Something that a mission can name, in words. */
export interface Entry {
  readonly name: string;
  readonly kind: 'skill' | 'machine' | 'tree' | 'service' | 'filter' | 'referee' | 'leaf' | 'decorator' | 'control';
  readonly summary: string;
  readonly inputs: readonly Field[];
  readonly outputs: readonly Field[];
  /** What it has to do with a robot and a machine: `reads`, `drives`, `emits`, `publishes` or `limits`. */
  readonly uses: Readonly<Record<string, readonly string[]>>;
}

export const BUILT_IN_NODES = [...BUILT_IN_CONTROLS, ...BUILT_IN_LEAVES, ...BUILT_IN_DECORATORS];

export function describePart(part: Part): Entry {
  const { name, summary } = part;
  const { reads = [], mayRead = [], drives = [], emits = [] } = part as Partial<Needs>;
  const device = isCompanion(part) && { [part.kind === 'service' ? 'publishes' : 'limits']: [part.device] };
  const uses = Object.entries({ reads, 'may read': mayRead, drives, emits, ...device }).filter(
    ([, names]) => names.length > 0,
  );
  const ports = portsOf(part);
  // Each role is an input too, which the reference explains once.
  const inputs = describeFields(ports.inputs).filter(
    (input) => ![...reads, ...mayRead, ...drives].includes(input.name),
  );
  // `finally` has two children, but is written as a decorator is.
  const kind = isTree(part) ? 'tree' : BUILT_IN_DECORATORS.some((node) => node === part) ? 'decorator' : part.kind;
  return { name, kind, summary, inputs, outputs: describeFields(ports.outputs), uses: Object.fromEntries(uses) };
}

export function portsOf(part: Part): { inputs: Ports; outputs: Ports } {
  if (!isTree(part)) return { inputs: part.inputs, outputs: 'outputs' in part ? part.outputs : {} };
  if (!('params' in part)) return { inputs: {}, outputs: {} };
  const inputs = [...part.params].map(([name, { isEmpty, value }]) => [
    name,
    isEmpty ? requiredPort : z.unknown().default(value),
  ]);
  return { inputs: Object.fromEntries(inputs), outputs: anyPorts(part.outputs) };
}

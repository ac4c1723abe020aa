import type { Place, Problems } from '../core/files/problem.ts';
import { type Ports, show } from '../core/values/ports.ts';
import type { Dimension } from '../core/values/units.ts';
import type { Blackboard } from './blackboard.ts';

/** What a binding is evaluated against. */
export interface EvaluationContext {
  readonly blackboard: Blackboard;
  /** A blackboard entry's value or, failing that, the newest sample of the sensor of that name. */
  lookUp(name: string): unknown;
}

/** A name that a binding reads, with the field that it takes from it. */
export interface Reading {
  readonly name: string;
  readonly field?: string | undefined;
  /** Whether it is taken for a number or a truth value. */
  readonly isPlain?: boolean;
  /** Whether the binding copes with its absence. */
  readonly optional?: boolean;
}

/** The schema of a field of a sensor's samples, if that is known. */
export type Sensed = (sensor: string, field: string) => Ports[string] | undefined;

/** Where a node's input comes from: a literal, a blackboard key, an expression or a script. */
export interface Binding {
  /** As it was written, for messages and diagrams. */
  readonly text: string;
  /** The list or object that was written, of which `text` shows only the start. */
  readonly written?: unknown;
  readonly place?: Place | undefined;
  readonly reads: readonly Reading[];
  /** The keys that evaluating it writes. */
  readonly writes?: readonly string[];
  /** Set when it is just one key, which a node may then also write. */
  readonly key?: string;
  /** `literal`: written out. `param`: settled when the run starts. Both can be evaluated without surroundings. */
  readonly fixed?: 'literal' | 'param';
  /** Values that it is known to take, such as a loop's items, so that they can be checked beforehand. */
  readonly examples?: readonly unknown[];
  /** Its unit, if that shows beforehand. */
  readonly dimension?: Dimension | undefined;
  /** Its schema, if it is just a part of a sensor's sample. */
  readonly port?: Ports[string] | undefined;
  /** Reads it again for one robot, whose sensors give it units. A subtree is read once for all robots. */
  withSensors?(sensed: Sensed, problems: Problems): Binding;
  evaluate(around: EvaluationContext): unknown;
}

export function fixedBinding(value: unknown, place?: Place, fixed: Binding['fixed'] = 'literal'): Binding {
  const text = typeof value === 'string' ? value : show(value);
  return { text, place, reads: [], fixed, examples: [value], evaluate: () => value };
}

export function keyBinding(key: string, place?: Place): Binding {
  return { text: `{${key}}`, place, key, reads: [{ name: key }], evaluate: ({ blackboard }) => blackboard.get(key) };
}

/** The value of a fixed binding, and `undefined` for any other. */
export const fixedValue = (binding: Binding | undefined): unknown =>
  binding?.fixed ? binding.examples?.[0] : undefined;

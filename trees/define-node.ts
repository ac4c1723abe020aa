import type { Data, Outline } from '../core/kernel/task.ts';
import { copyPlain } from '../core/values/plain-data.ts';
import type { NoPorts, Ports, Values } from '../core/values/ports.ts';
import type { NodeHandle, Status } from './node.ts';

/** The ways in which a node could end, as far as that shows before it runs. */
export interface Endings {
  readonly success: boolean;
  readonly failure: boolean;
  /** Whether it could be skipped, which lets its parent go on. */
  readonly skipped?: boolean;
}

/** What a node's `foresee` tells: how it could end, and which of its children can never run. */
export interface Forecast extends Endings {
  /** @internal Why it would throw. */
  readonly mistake?: string | undefined;
  readonly dead?: { readonly child: number; readonly why: string } | undefined;
}

interface NodeDeclaration<Inputs extends Ports, Outputs extends Ports, Memory> {
  readonly name: string;
  /** What it does, and what each answer of a child causes. */
  readonly summary: string;
  /** A leaf (the default) has no children, a decorator one, and a control node one or more. */
  readonly kind?: 'leaf' | 'decorator' | 'control';
  readonly inputs?: Inputs;
  readonly outputs?: Outputs;
  /** Plain data: what `node.memory` starts as, and returns to whenever the node finishes or is halted. */
  readonly memory?: Memory;
  /** @internal How its memory is written in a checkpoint or a saved tree, if not as it is. */
  readonly stored?: { encode(memory: Memory): unknown; decode(stored: unknown): Memory };
  /** Its memory, its timer and its children are left as they are when it finishes. A halt resets only the children. */
  readonly keepsMemory?: boolean;
  /** Whether two of its children can be running at once, so that they must not drive the same actuator. */
  readonly concurrent?: boolean;
  tick(node: NodeHandle<Values<Inputs>, Values<Outputs>, Memory>): Status;
  /** Called when it is halted while running, before its children are. */
  halt?(node: NodeHandle<Values<Inputs>, Values<Outputs>, Memory>): void;
  /** Called before each tick of the tree, whether or not the tick will reach this node. */
  track?(node: NodeHandle<Values<Inputs>, Values<Outputs>, Memory>): void;
  /** For finding dead branches. `inputs` holds those that are written out as literals. By default anything can happen. */
  foresee?(children: readonly Endings[], inputs: Partial<Values<Inputs>>): Forecast;
  /** @internal The index of the only child that can run, if its known inputs settle that. */
  chooses?(inputs: Data): number | undefined;
  /** @internal What it uses of a robot, given those of its inputs that are known. */
  outline?(inputs: Data): Outline;
}

/**
 * What `defineNode` makes.
 *
 * @example
 * const nodes: NodeDefinition[] = [everyOther];
 * loadTree(xml, { nodes });
 */
export interface NodeDefinition<Inputs extends Ports = Ports, Outputs extends Ports = Ports, Memory = unknown>
  extends NodeDeclaration<Inputs, Outputs, Memory> {
  readonly kind: 'leaf' | 'decorator' | 'control';
  readonly inputs: Inputs;
  readonly outputs: Outputs;
  /** @internal Set on a node that a file names but nobody has defined. */
  readonly missing?: boolean;
  /** @internal Set on a node that declares no ports, and takes whichever a file gives it. */
  readonly anyPorts?: boolean;
}

/**
 * Declares a tree node. When it finishes or is halted its children are reset and its memory starts afresh.
 *
 * @example
 * const everyOther = defineNode({
 *   name: 'every-other',
 *   summary: 'Skips its child every second time.',
 *   kind: 'decorator',
 *   memory: { resting: false },
 *   keepsMemory: true,
 *   tick(node) {
 *     const status = node.memory.resting ? 'skipped' : node.child.tick();
 *     if (status !== 'running') node.memory.resting = !node.memory.resting;
 *     return status;
 *   },
 * });
 */
export function defineNode<Inputs extends Ports = NoPorts, Outputs extends Ports = NoPorts, Memory = undefined>(
  declaration: NodeDeclaration<Inputs, Outputs, Memory>,
): NodeDefinition<Inputs, Outputs, Memory> {
  const { name, kind = 'leaf', inputs = {} as Inputs, outputs = {} as Outputs } = declaration;
  if (typeof name !== 'string' || name === '') throw new TypeError('A node needs a name.');
  if (typeof declaration.tick !== 'function') throw new TypeError(`${name} needs a tick function.`);
  if (!['leaf', 'decorator', 'control'].includes(kind))
    throw new TypeError(`${name}: the kind must be leaf, decorator or control.`);
  copyPlain(declaration.memory, `the memory of ${name}`);
  return { ...declaration, kind, inputs, outputs };
}

/** Stands in for a node that nobody has defined, so that its tree can still be checked, drawn and stubbed. */
export function missingNode(name: string, kind: NodeDefinition['kind']): NodeDefinition {
  const tick = (): never => {
    throw new Error(`${name} has no implementation`);
  };
  return { ...defineNode({ name, kind, summary: 'Not defined here.', tick }), missing: true, anyPorts: true };
}

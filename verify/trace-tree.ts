import { suggest } from '../core/values/names.ts';
import type { Substitute } from '../trees/blueprint.ts';
import type { NodeDefinition } from '../trees/define-node.ts';
import { type LoadTreeOptions, loadBlueprint } from '../trees/load-tree.ts';
import type { Status } from '../trees/node.ts';
import { DEFAULT_TICK_PERIOD } from '../trees/run-tree.ts';
import { Tree } from '../trees/tree.ts';
import { createStubs } from './stubs.ts';

/**
 * How `traceTree` ticks a tree, and what its stubs answer.
 *
 * @example
 * traceTree(xml, { format: 'btcpp', ticks: 10, stubs: { s1: 'RRS' } });
 */
export interface TraceOptions extends LoadTreeOptions {
  /** How many times to tick. A tree that finishes starts over. By default, until it first finishes. */
  readonly ticks?: number | undefined;
  /** For a leaf's name or type, its answers (S, F, R): one for each tick that it receives, the last repeating. */
  readonly stubs?: Readonly<Record<string, string>> | undefined;
  /** The seconds of virtual time between two ticks. By default, 0.1. */
  readonly period?: number | undefined;
}

/**
 * What one tick did. Stubs and your own leaves are listed, and the format's built-in leaves are not.
 *
 * @example
 * const first: TracedTick = { status: 'running', ticked: ['s1:R'], halted: [] };
 */
export interface TracedTick {
  readonly status: Status;
  /** In order, each with its answer: `name:S`, `name:F`, `name:R`, or `name:K` if it was skipped. */
  readonly ticked: string[];
  /** Sorted by name. */
  readonly halted: string[];
}

const LETTERS: Readonly<Record<Status, string>> = { success: 'S', failure: 'F', running: 'R', skipped: 'K' };
/** Where a trace that is given no `ticks` gives up. */
const MOST_TICKS = 10_000;

/**
 * Ticks a tree on virtual time, with scripted leaves, and tells what each tick did: a unit test for any tree.
 * A leaf that has neither a stub nor an implementation succeeds at once.
 *
 * @example
 * traceTree(xml, { format: 'btcpp', ticks: 2, stubs: { OpenDoor: 'RS' } });
 * // [{ status: 'running', ticked: ['OpenDoor:R'], halted: [] }, { status: 'success', ticked: ['OpenDoor:S'], halted: [] }]
 */
export function traceTree(text: string, options: TraceOptions = {}): TracedTick[] {
  const { ticks, period = DEFAULT_TICK_PERIOD, nodes = [] } = options;
  if (ticks !== undefined && !(Number.isInteger(ticks) && ticks >= 0))
    throw new RangeError(`ticks must be a whole number from 0 up, not ${ticks}.`);
  if (!(period >= 0 && Number.isFinite(period)))
    throw new RangeError(`period must be a number of seconds, not ${period}.`);

  const trace: TracedTick[] = [];
  const [ticked, halted]: [string[], string[]] = [[], []];
  const stubs = createStubs(options.stubs ?? {});
  const substitute: Substitute = (node) => {
    const { definition, children } = node;
    const own = definition.anyPorts || nodes.includes(definition) ? definition : undefined;
    const standIn = stubs.substitute(node) ?? own;
    return standIn && children.length === 0 ? recorded(standIn, ticked, halted) : standIn;
  };
  const tree = new Tree(loadBlueprint(text, options, substitute), { now: () => trace.length * period, ...options });
  const [unused] = stubs.unused();
  if (unused !== undefined)
    throw new Error(`The stub "${unused}" matches no leaf. ${suggest(unused, stubs.candidates())}`);

  while (ticks === undefined ? (trace.at(-1)?.status ?? 'running') === 'running' : trace.length < ticks) {
    if (ticks === undefined && trace.length === MOST_TICKS)
      throw new Error(`The tree is still running after ${MOST_TICKS} ticks. Say how many to trace, with "ticks".`);
    trace.push({ status: tree.tick(), ticked: ticked.splice(0), halted: halted.splice(0).sort() });
  }
  return trace;
}

function recorded(leaf: NodeDefinition, ticked: string[], halted: string[]): NodeDefinition {
  return {
    ...leaf,
    tick(node) {
      const status = leaf.tick(node);
      ticked.push(`${node.name}:${LETTERS[status]}`);
      return status;
    },
    halt(node) {
      halted.push(node.name);
      leaf.halt?.(node);
    },
  };
}

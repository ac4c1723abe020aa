import type {
  AnyMachineSnapshot,
  AnyStateMachine,
  AnyStateNode,
  AnyTransitionDefinition,
  InspectionEvent,
} from 'xstate';
import type { TreeDescription } from '../core/contracts/description.ts';
import type { RunEvent } from '../core/kernel/event-log.ts';
import type { Plan } from '../language/plan.ts';
import type { Machine } from '../machines/define-machine.ts';
import { stateNodesOf } from '../machines/state-graph.ts';
import { causeOf } from '../runtime/describe-machine.ts';
import { describeTasks } from '../runtime/describe-plan.ts';

/** The names under which a machine's states and transitions are counted. They are the same for each copy of it. */
export interface MachineItems {
  readonly states: ReadonlyMap<AnyStateNode, string>;
  readonly transitions: ReadonlyMap<AnyTransitionDefinition, string>;
}

const withOuter = (node: AnyStateNode | undefined): AnyStateNode[] => (node ? [node, ...withOuter(node.parent)] : []);
const nameOf = ({ path }: AnyStateNode): string => path.join('.') || '(any state)';

export function itemsOfMachine({ root }: AnyStateMachine): MachineItems {
  const nodes = stateNodesOf(root);
  const transitions = new Map<AnyTransitionDefinition, string>();
  const uses = new Map<string, number>();
  for (const node of nodes) {
    for (const transition of [...[...node.transitions.values()].flat(), ...(node.always ?? [])]) {
      const name = describeTransition(transition);
      const use = (uses.get(name) ?? 0) + 1;
      uses.set(name, use);
      transitions.set(transition, use === 1 ? name : `${name} #${use}`);
    }
  }
  // A history state is never active: it only points at another.
  const states = nodes.filter(({ parent, type }) => parent && type !== 'history');
  return { states: new Map(states.map((node) => [node, nameOf(node)])), transitions };
}

function describeTransition({ source, eventType, guard, target = [] }: AnyTransitionDefinition): string {
  const delay = source.after.find((timer) => timer.eventType === eventType)?.delay;
  const after = typeof delay === 'number' ? `after ${delay / 1000} s` : `after ${delay}`;
  const cause = eventType === causeOf(eventType) ? `on ${eventType}` : causeOf(eventType);
  const condition = guard ? ` if ${guardName(guard) ?? 'its guard holds'}` : '';
  const to = target.length > 0 ? ` -> ${target.map(nameOf).join(', ')}` : '';
  return `${nameOf(source)}: ${delay === undefined ? cause : after}${condition}${to}`;
}

function guardName(guard: unknown): string | undefined {
  if (typeof guard === 'string') return guard;
  return typeof guard === 'object' && guard !== null && 'type' in guard ? String(guard.type) : undefined;
}

/** What one of XState's inspection events shows a machine to have reached. */
export function reachedIn(
  event: InspectionEvent,
): { machine: AnyStateMachine; states: AnyStateNode[]; transitions: AnyTransitionDefinition[] } | undefined {
  if (event.type !== '@xstate.microstep' && event.type !== '@xstate.snapshot') return undefined;
  const { machine, _nodes: active } = event.snapshot as Partial<AnyMachineSnapshot>;
  if (!machine || !active) return undefined;
  const transitions = event.type === '@xstate.microstep' ? event._transitions : [];
  // A first state that is left at once shows only as the source of a transition.
  return { machine, transitions, states: [...active, ...transitions.flatMap(({ source }) => withOuter(source))] };
}

const treeOf = (robot: string): string => `${robot}'s tree`;

/** A state or a transition of the machine `owner`, or a node of the tree `owner`. */
export interface CoverageItem {
  readonly kind: 'states' | 'transitions' | 'nodes';
  readonly owner: string;
  readonly name: string;
  readonly isCovered: boolean;
}

/**
 * For each kind of item, how many there are, and which were never reached, as `owner: name`.
 *
 * @example
 * expect(tests.coverage.transitions.missed).toEqual([]);
 */
export type Coverage = Readonly<
  Record<CoverageItem['kind'], { readonly covered: number; readonly total: number; readonly missed: readonly string[] }>
>;

/** Counts the states that are entered, the transitions that are taken and the nodes that are ticked, over many runs. */
export class CoverageMeter {
  readonly #items = new Map<string, CoverageItem>();
  readonly #news: CoverageItem[] = [];
  readonly #names = new WeakMap<AnyStateMachine, MachineItems>();

  add(item: CoverageItem): void {
    const key = `${item.kind}\n${item.owner}\n${item.name}`;
    const known = this.#items.get(key);
    if (known && (known.isCovered || !item.isCovered)) return;
    this.#items.set(key, item);
    this.#news.push(item);
  }

  /** What has changed since this was last called, for a meter in another thread to `add`. */
  takeNews(): CoverageItem[] {
    return this.#news.splice(0);
  }

  expectMachine(logic: AnyStateMachine): void {
    for (const kind of ['states', 'transitions'] as const) {
      for (const name of this.#namesOf(logic)[kind].values())
        this.add({ kind, owner: logic.id, name, isCovered: false });
    }
  }

  /** Give it to a run as its `inspect`. */
  readonly inspect = (event: InspectionEvent): void => {
    const reached = reachedIn(event);
    if (!reached) return;
    const { states, transitions } = this.#namesOf(reached.machine);
    const cover = (kind: CoverageItem['kind'], name: string | undefined): void => {
      if (name !== undefined) this.add({ kind, owner: reached.machine.id, name, isCovered: true });
    };
    for (const state of reached.states) cover('states', states.get(state));
    for (const transition of reached.transitions) cover('transitions', transitions.get(transition));
  };

  /** Expects all that a plan holds. The result listens to the events of its run. */
  expectPlan({ robots, tasks }: Plan): (event: RunEvent) => void {
    const roots = robots.flatMap(({ name, tree }) => (tree ? [{ ...tree, name: treeOf(name) }] : []));
    const { machines, trees } = describeTasks(roots, tasks);
    for (const { name } of machines) {
      const machine = tasks.get(name) as Machine | undefined;
      if (machine) this.expectMachine(machine.logic);
    }
    const byName = new Map(trees.map((tree) => [tree.name, tree]));
    const note = ({ name: owner, nodes }: TreeDescription, id: number, isCovered: boolean): void => {
      const name = nodes[id - 1]?.path;
      if (name !== undefined) this.add({ kind: 'nodes', owner, name, isCovered });
    };
    for (const tree of trees) for (const { id } of tree.nodes) note(tree, id, false);

    const running = new Map<string, TreeDescription | undefined>();
    return (event) => {
      if (event.type === 'task' && event.kind === 'tree')
        running.set(`${event.robot}\n${event.path}`, byName.get(event.path === '' ? treeOf(event.robot) : event.name));
      if (event.type !== 'node' || event.status === 'skipped') return;
      const tree = running.get(`${event.robot}\n${event.tree}`);
      if (tree) note(tree, event.id, true);
    };
  }

  get items(): CoverageItem[] {
    return [...this.#items.values()];
  }

  get coverage(): Coverage {
    const count = (wanted: CoverageItem['kind']): Coverage['states'] => {
      const all = this.items.filter(({ kind }) => kind === wanted);
      const missed = all.flatMap(({ owner, name, isCovered }) => (isCovered ? [] : [`${owner}: ${name}`]));
      return { covered: all.length - missed.length, total: all.length, missed };
    };
    return { states: count('states'), transitions: count('transitions'), nodes: count('nodes') };
  }

  #namesOf(logic: AnyStateMachine): MachineItems {
    const names = this.#names.get(logic) ?? itemsOfMachine(logic);
    this.#names.set(logic, names);
    return names;
  }
}

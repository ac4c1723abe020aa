import type { AnyStateMachine, InspectionEvent } from 'xstate';
import type { TreeDescription } from '../core/contracts/description.ts';
import type { RunEvent } from '../core/kernel/event-log.ts';
import type { Plan } from '../language/plan.ts';
import type { Machine } from '../machines/define-machine.ts';
import { describeTasks } from '../runtime/describe-plan.ts';
import { itemsOfMachine, type MachineItems, reachedIn } from './coverage-of-machine.ts';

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

import type { Task } from '../../core/kernel/task.ts';
import { mapValues } from '../../core/values/plain-data.ts';
import type { Plan } from '../../language/plan.ts';
import type { Machine } from '../../machines/define-machine.ts';
import * as shipped from '../../machines/index.ts';
import { tasksOf } from '../../machines/sources.ts';
import type { StateConfig } from '../../machines/state-graph.ts';
import { sha256 } from '../../recording/checkpoint/format.ts';
import { stringifyExact } from '../../recording/exact-json.ts';
import { fixedValue } from '../../trees/binding.ts';
import { type Blueprint, nodesOf } from '../../trees/blueprint.ts';
import type { TreeTask } from '../../trees/tree-task.ts';

/** Machines' configurations, by name. */
export type Graphs = Readonly<Record<string, StateConfig>>;

/** What a shipped machine counts by, beside its name. `note` adds a task that it runs. */
export type ShippedMeaning = (name: string, note: (key: string, meaning: () => unknown) => void) => unknown;

const SHIPPED: readonly Task[] = Object.values(shipped);

export const shippedGraphs = (): Graphs =>
  Object.fromEntries(Object.values(shipped).map(({ name, config }) => [name, config]));

export const hashOf = (value: unknown, digits = 12): string => sha256(stringifyExact(value)).slice(0, digits);

export const hashesOf = (graphs: Graphs): Record<string, string> => mapValues(graphs, (graph) => hashOf(graph, 8));

/** What tasks say. A shipped machine counts by its name, since an upgrade may change it. */
export class Meanings {
  /** Of every task that those asked about could run. */
  readonly below = new Map<string, unknown>();
  /** Whether any of them has an at-most-once step. */
  hasOnceStep = false;
  readonly #tasks: Plan['tasks'];
  readonly #ofShipped: ShippedMeaning | undefined;

  constructor(tasks: Plan['tasks'], ofShipped?: ShippedMeaning) {
    this.#tasks = tasks;
    this.#ofShipped = ofShipped;
  }

  /** A skill's code is left out: it starts afresh anyway, so it may be mended between a crash and the resume. */
  of(task: Task): unknown {
    this.hasOnceStep ||= task.atMostOnce === true;
    if (task.kind === 'skill') return task.atMostOnce ?? false;
    if (SHIPPED.includes(task)) return this.#ofShipped?.(task.name, this.#note);
    if (task.kind === 'machine') {
      const { config, logic } = task as Machine;
      for (const { name } of tasksOf(logic)) this.#add(this.#tasks.get(name));
      return config;
    }
    const nodes = nodesOf((task as TreeTask).blueprint);
    for (const { definition } of nodes) if ('task' in definition) this.#add(definition.task as Task);
    this.hasOnceStep ||= nodes.some(({ definition }) => definition.name === 'at-most-once');
    return nodes.map((node) => [node.definition.name, node.name, ...settingsOf(node), node.children.length]);
  }

  #add(task: Task | undefined): void {
    if (task) this.#note(`${task.kind} ${task.name}`, () => this.of(task));
  }

  readonly #note = (key: string, meaning: () => unknown): void => {
    if (!this.below.has(key)) this.below.set(key, null).set(key, meaning());
  };
}

/** A hash of what the mission says, not of its files, so comments, layout and paths do not count. */
export function fingerprintOf(plan: Plan, ofShipped?: ShippedMeaning): string {
  const { timeout, deadline, places, asWritten } = plan;
  const meanings = new Meanings(plan.tasks, ofShipped);
  const robots = plan.robots.map(({ name, start, tree, companions }) => [
    ...[name, start, tree && meanings.of(tree)],
    companions.map(({ companion: { name }, inputs }) => [name, inputs]),
  ]);
  const map = plan.map
    ? [[plan.map.width, plan.map.resolution, plan.map.origin, sha256(Buffer.from(plan.map.cells).toString('latin1'))]]
    : [];
  const referees =
    plan.referees?.flatMap(({ referee, inputs, byWorld }) => (byWorld ? [] : [[referee.name, inputs]])) ?? [];
  const optional = [...map, ...referees, ...(plan.shared ? [plan.shared] : [])];
  return sha256(stringifyExact([robots, [...meanings.below], timeout, deadline, places, asWritten, ...optional]));
}

/** What a node says, but for its type, its name and its children. */
export function settingsOf({ inputs, outputs, scope }: Blueprint): unknown[] {
  const given = Object.entries(inputs).map(([port, input]) => [
    port,
    input.fixed ? fixedValue(input) : (input.written ?? input.text),
  ]);
  // That flag follows from the kind of subtree, and is nothing that the mission says.
  const { startsBlank: _, ...written } = scope ?? {};
  return [given, outputs, scope && written];
}

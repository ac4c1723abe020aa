import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { PACKAGE_FOLDER } from '../../core/files/package-folder.ts';
import type { Task } from '../../core/kernel/task.ts';
import type { Plan } from '../../language/plan.ts';
import type { Machine } from '../../machines/define-machine.ts';
import * as shipped from '../../machines/index.ts';
import { tasksOf } from '../../machines/sources.ts';
import { invocationsOf, type StateConfig, statesOf } from '../../machines/state-graph.ts';
import { sha256 } from '../../recording/checkpoint/format.ts';
import { parseExact, stringifyExact } from '../../recording/exact-json.ts';
import { fixedValue } from '../../trees/binding.ts';
import { type Blueprint, nodesOf } from '../../trees/blueprint.ts';
import type { TreeTask } from '../../trees/tree-task.ts';

/** Machines' configurations, by name. */
export type Graphs = Readonly<Record<string, StateConfig>>;

const SHIPPED: readonly Task[] = Object.values(shipped);

/** The shipped missions have gained these since 0.1.0. Its checkpoints resume with them, since a service starts afresh. */
const SERVICES_GAINED = ['track-box', 'track-movers'];

export const shippedGraphs = (): Graphs =>
  Object.fromEntries(Object.values(shipped).map(({ name, config }) => [name, config]));

/** The shipped machines as 0.1.0 had them. Its fingerprints hold them whole, so no other way recognises its checkpoints. */
export const releasedGraphs = (): Graphs =>
  parseExact(readFileSync(join(PACKAGE_FOLDER, 'missions/machines-0.1.0.json'), 'utf8')) as Graphs;

/**
 * A hash of what the mission says, not of its files, so comments, layout and paths do not count. A shipped machine counts
 * by its name, since an upgrade may change it, unless its graph is given in `released`. A service that the
 * shipped missions have gained since is then left out too.
 */
export function fingerprintOf(plan: Plan, released?: Graphs): string {
  const { timeout, deadline, places, asWritten } = plan;
  const tasks = new Map<string, unknown>();
  const note = (key: string, meaning: () => unknown): void => {
    if (!tasks.has(key)) tasks.set(key, null).set(key, meaning());
  };
  const add = (task: Task | undefined): void => task && note(`${task.kind} ${task.name}`, () => meaningOf(task));

  /** A skill's code is left out: it starts afresh anyway, so it may be mended between a crash and the resume. */
  function meaningOf(task: Task): unknown {
    if (task.kind === 'skill') return task.atMostOnce ?? false;
    if (SHIPPED.includes(task)) return meaningOfShipped(task.name);
    if (task.kind === 'machine') {
      const { config, logic } = task as Machine;
      for (const { name } of tasksOf(logic)) add(plan.tasks.get(name));
      return config;
    }
    const nodes = nodesOf((task as TreeTask).blueprint);
    for (const { definition } of nodes) if ('task' in definition) add(definition.task as Task);
    return nodes.map(meaningOfNode);
  }

  function meaningOfShipped(name: string): unknown {
    const graph = released?.[name];
    for (const { value } of graph ? statesOf(graph).flatMap(invocationsOf) : []) {
      const source = String(value.src);
      if (released?.[source]) note(`machine ${source}`, () => meaningOfShipped(source));
      else note(`skill ${source}`, () => false);
    }
    return graph;
  }

  const isGained = (service: string): boolean => released !== undefined && SERVICES_GAINED.includes(service);
  const robots = plan.robots.map(({ name, start, tree, companions }) => [
    ...[name, start, tree && meaningOf(tree)],
    companions.flatMap(({ companion: { name }, inputs }) => (isGained(name) ? [] : [[name, inputs]])),
  ]);
  const map = plan.map
    ? [[plan.map.width, plan.map.resolution, plan.map.origin, sha256(Buffer.from(plan.map.cells).toString('latin1'))]]
    : [];
  const referees =
    plan.referees?.flatMap(({ referee, inputs, byWorld }) => (byWorld ? [] : [[referee.name, inputs]])) ?? [];
  const optional = [...map, ...referees, ...(plan.shared ? [plan.shared] : [])];
  return sha256(stringifyExact([robots, [...tasks], timeout, deadline, places, asWritten, ...optional]));
}

function meaningOfNode({ definition, name, inputs, outputs, scope, children }: Blueprint): unknown {
  const given = Object.entries(inputs).map(([port, input]) => [
    port,
    input.fixed ? fixedValue(input) : (input.written ?? input.text),
  ]);
  // That flag follows from the kind of subtree, and is nothing that the mission says.
  const { startsBlank: _, ...written } = scope ?? {};
  return [definition.name, name, given, outputs, scope && written, children.length];
}

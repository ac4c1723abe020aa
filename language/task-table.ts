import { z } from 'zod';
import { InputError, type Place } from '../core/files/problem.ts';
import type { Data, Task } from '../core/kernel/task.ts';
import { suggest } from '../core/values/names.ts';
import { anyPorts, requiredPort } from '../core/values/ports.ts';
import { fixedValue, keyBinding } from '../trees/binding.ts';
import { type Blueprint, checkSize, reportFaults, type Substitute, withSubstitutes } from '../trees/blueprint.ts';
import { checkBranches } from '../trees/check-tree.ts';
import { missingNode } from '../trees/define-node.ts';
import { bindValue } from '../trees/formats/yaml/bind.ts';
import type { Context, ForeignTree, Subtree } from '../trees/formats/yaml/context.ts';
import { readBody } from '../trees/formats/yaml/subtrees.ts';
import { taskNode } from '../trees/nodes/task-node.ts';
import { type TreeTask, type TreeTaskOptions, treeTask } from '../trees/tree-task.ts';
import { isNode, isTask, isTree, type Library } from './library.ts';

interface Options {
  readonly library: Library;
  readonly context: Context;
  readonly substitute: Substitute | undefined;
  readonly period: number | undefined;
}

/** Makes the tasks of one run: each robot's tree, and whatever its machines invoke. */
export class TaskTable {
  readonly #options: Options;
  readonly #tasks: Map<string, Task>;
  /** For a tree or a stub that takes any inputs: those that some state gives it. */
  readonly #inputsSeen = new Map<string, Set<string>>();
  readonly tasks: ReadonlyMap<string, Task>;

  constructor(options: Options) {
    this.#options = options;
    this.#tasks = options.library.ofKind(isTask);
    this.tasks = this.#tasks;
  }

  tree(options: TreeTaskOptions): TreeTask {
    const { substitute, period, context } = this.#options;
    checkSize(options.blueprint);
    reportFaults(options.blueprint, context.problems);
    checkBranches(options.blueprint, context.problems);
    const blueprint = substitute ? withSubstitutes(options.blueprint, substitute) : options.blueprint;
    return treeTask({ ...options, blueprint, period });
  }

  /** The task that a state's `src` names. */
  invoked(name: string, inputs: Data | undefined, place: Place): Task | undefined {
    const { library, context, substitute } = this.#options;
    const part = library.parts.get(name);
    const seen = new Set([...(this.#inputsSeen.get(name) ?? []), ...Object.keys(inputs ?? {})]);
    this.#inputsSeen.set(name, seen);

    let task: Task | undefined;
    if (part && isTree(part)) task = context.problems.attempt(() => this.ofSubtree(part, seen));
    else {
      const definition =
        part && isTask(part) ? taskNode(part) : part && isNode(part) ? part : missingNode(name || 'skill', 'leaf');
      const leaf: Blueprint = { definition, inputs: {}, outputs: {}, children: [], place };
      if (definition.missing) {
        const message = `Unknown skill "${name}". ${suggest(name, library.parts.keys())}`;
        context.problems.add({ ...place, severity: context.lenient ? 'warning' : 'error', message });
      }
      if (part && isTask(part) && !substitute?.(leaf)) return part;
      if (definition.kind !== 'leaf')
        throw InputError.at(place, `${name} needs children. Invoke a subtree that uses it.`);
      const bound = Object.fromEntries([...seen].map((key) => [key, keyBinding(key)]));
      task = this.tree({ name, blueprint: { ...leaf, inputs: bound }, inputs: anyPorts(seen) });
    }
    if (task) this.#tasks.set(name, task);
    return task;
  }

  /** A subtree as a task of its own, whose params are its inputs. */
  ofSubtree(subtree: Subtree | ForeignTree, given: Iterable<string> = []): TreeTask {
    const { name, summary } = subtree;
    if ('blueprint' in subtree)
      return this.tree({ name, summary, blueprint: subtree.blueprint, inputs: anyPorts(given) });
    const { context } = this.#options;
    const inputs = [...subtree.params].map(([param, fallback]) => [
      param,
      fallback.isEmpty ? requiredPort : z.unknown().default(fixedValue(bindValue(fallback, context))),
    ]);
    const blueprint = readBody(subtree, new Map(), context);
    return this.tree({
      name,
      summary,
      blueprint,
      inputs: Object.fromEntries(inputs),
      outputs: anyPorts(subtree.outputs),
    });
  }
}

import { Problems, startOf } from '../core/files/problem.ts';
import { type Blueprint, reportFaults, type Substitute, withSubstitutes } from './blueprint.ts';
import { defineNode, type NodeDefinition } from './define-node.ts';
import { liveLeaf } from './formats/behaviortree/live-leaf.ts';
import { isLive, type LiveObject } from './formats/behaviortree/live-objects.ts';
import { type Nav2Release, readNav2Release } from './formats/btcpp/nav2-release.ts';
import { guessFormat, mainTree, readTrees, type TreeFormat } from './formats/read-tree.ts';
import type { NodeHandle, Status } from './node.ts';
import { Tree, type TreeOptions } from './tree.ts';

/** A leaf as a plain function. `node.input(name)` and `node.output(name, value)` reach whatever ports the file gives it. */
type Leaf<Result> = (node: NodeHandle) => Result;

/**
 * How `loadTree` reads a tree, and what its leaves do.
 *
 * @example
 * loadTree(xml, { format: 'btcpp', conditions: { DoorOpen: () => door.isOpen } });
 */
export interface LoadTreeOptions extends TreeOptions {
  /** `btcpp`: BehaviorTree.CPP XML. `behaviortree`: BehaviorTree.js JSON. `yaml`: the mission language. By default, a guess. */
  readonly format?: TreeFormat | undefined;
  /** The file that the text came from, for messages and includes. */
  readonly file?: string | undefined;
  /** Which of several trees to run. */
  readonly tree?: string | undefined;
  /** Leaves that answer true or false. */
  readonly conditions?: Readonly<Record<string, Leaf<boolean>>> | undefined;
  /** Leaves that answer a status. Returning nothing is success. Or trees and tasks of BehaviorTree.js. */
  readonly actions?: Readonly<Record<string, Leaf<unknown> | LiveObject>> | undefined;
  /** Nodes from `defineNode`, which can have typed ports, memory, children and a `halt`. */
  readonly nodes?: readonly NodeDefinition[] | undefined;
  /** For `btcpp`: names that stand for whole numbers in scripts and `Switch` cases. */
  readonly enums?: Readonly<Record<string, number>> | undefined;
  /** For `btcpp`: the release of Nav2 that it was written for. By default `humble` for version 3, and else `jazzy`. */
  readonly nav2?: Nav2Release | undefined;
}

/**
 * Loads a tree that your program ticks. Throws an `InputError` that lists every mistake in it.
 * It takes a file's text, or a tree or a task of BehaviorTree.js.
 *
 * @example
 * const tree = loadTree(xml, { format: 'btcpp', conditions: { DoorOpen: () => true } });
 * tree.tick(); // 'success' | 'failure' | 'running' | 'skipped'
 */
export function loadTree(source: string | LiveObject, options: LoadTreeOptions = {}): Tree {
  if (!isLive(source)) return new Tree(loadBlueprint(source, options), options);
  return new Tree({ definition: liveLeaf('tree', source), inputs: {}, outputs: {}, children: [] }, options);
}

/** With a `substitute`, nodes that nobody has defined are left for it to fill. */
export function loadBlueprint(text: string, options: LoadTreeOptions, substitute?: Substitute): Blueprint {
  if (typeof text !== 'string') throw new TypeError('A tree is loaded from its text. Read the file as UTF-8 first.');
  const { format = guessFormat(text), file = 'tree', tree, conditions = {}, actions = {}, nodes = [] } = options;
  const leaves = [
    ...Object.entries(conditions).map(([name, test]) =>
      leaf(name, (node) => (settled(test(node)) ? 'success' : 'failure')),
    ),
    ...Object.entries(actions).map(([name, act]) =>
      isLive(act) ? liveLeaf(name, act) : leaf(name, (node) => statusOf(settled(act(node)))),
    ),
  ];
  const problems = new Problems();
  const nav2 = readNav2Release(options.nav2, startOf(file), problems);
  const known = new Map([...leaves, ...nodes].map((node) => [node.name, node]));
  const read = problems.attempt(() =>
    readTrees(text, format, { file, problems, nodes: known, tree, enums: options.enums, nav2, lenient: !!substitute }),
  );
  const main = read?.trees.get(read.main ?? '');
  if (main) reportFaults(main, problems);
  problems.throwIfErrors();
  const blueprint = mainTree(read ?? { trees: new Map(), main: undefined }, file);
  return substitute ? withSubstitutes(blueprint, substitute) : blueprint;
}

const leaf = (name: string, tick: Leaf<Status>): NodeDefinition => ({
  ...defineNode({ name, summary: '', tick }),
  anyPorts: true,
});

/** A promise is true, so taking it as an answer would let a robot act on a test that has not been made. */
function settled(answer: unknown): unknown {
  if (typeof (answer as PromiseLike<unknown>)?.then !== 'function') return answer;
  throw new TypeError('a leaf must answer at once, not with a promise. Answer "running" until the work is done');
}

function statusOf(answer: unknown): Status {
  if (answer === undefined || answer === true) return 'success';
  return answer === false ? 'failure' : (answer as Status);
}

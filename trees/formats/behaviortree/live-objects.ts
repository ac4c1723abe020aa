/** What a node of BehaviorTree.js is given beside the blackboard. Version 2 reads `indexes`, and version 3 `lastRun`. */
export interface RunConfig {
  readonly rerun?: boolean;
  readonly indexes?: unknown[];
  readonly lastRun?: unknown;
  readonly registryLookUp?: (node: LiveNode | string) => LiveNode;
}

/** A task, a branch or a decorator of BehaviorTree.js. */
export interface LiveNode {
  readonly nodeType: string;
  readonly name?: string | undefined;
  blueprint: { end?(blackboard: object): void; nodes?: (LiveNode | string)[] };
  run(blackboard: object, config?: RunConfig): unknown;
}

/** An instance of its class `BehaviorTree`. */
interface LiveTree {
  readonly tree: unknown;
  readonly blackboard?: unknown;
  step(): void;
}

export type LiveObject = Pick<LiveNode, 'nodeType' | 'name'> | LiveTree;

const hasMethod = (value: unknown, name: string): value is object =>
  typeof value === 'object' && value !== null && typeof Reflect.get(value, name) === 'function';

export const isLiveNode = (value: unknown): value is LiveNode =>
  hasMethod(value, 'run') && 'nodeType' in value && 'blueprint' in value;

export const isLiveTree = (value: unknown): value is LiveTree =>
  hasMethod(value, 'step') && 'tree' in value && 'lastResult' in value;

/** They are told by their shape, so that the package is never imported, and any copy or version of it will do. */
export const isLive = (value: unknown): value is LiveObject => isLiveNode(value) || isLiveTree(value);

/** A task answers with a symbol, and a branch with its place: a list in version 2, an object in version 3. */
export const isRunning = (answer: unknown): boolean =>
  typeof answer === 'symbol' || Array.isArray(answer) || (typeof answer === 'object' && !!answer && 'total' in answer);

/** The way to the registry of named nodes. A tree shows it only to its root, so a stand-in root is stepped once. */
export function registryOf(tree: LiveTree): RunConfig['registryLookUp'] {
  let lookUp: RunConfig['registryLookUp'];
  const run = (_: object, config: RunConfig): boolean => {
    lookUp = config.registryLookUp;
    return true;
  };
  Object.assign(Object.create(tree), { tree: { run }, lastResult: undefined }).step();
  return lookUp;
}

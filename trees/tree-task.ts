import { catchError, concat, defer, finalize, type Observable, of, throwError } from 'rxjs';
import { type Data, joinPath, type Task, TaskFailure, type TaskScope } from '../core/kernel/task.ts';
import { OTHER_TREES, OWN_TREE, type Watch } from '../core/kernel/watch.ts';
import type { Ports } from '../core/values/ports.ts';
import { Blackboard } from './blackboard.ts';
import { type Blueprint, labelOf } from './blueprint.ts';
import { outlineTree } from './check-tree.ts';
import { Mailbox } from './mailbox.ts';
import { TreeError } from './node.ts';
import { DEFAULT_TICK_PERIOD, runTree } from './run-tree.ts';
import { NODES, TreeKeeper } from './tree-keeper.ts';

export interface TreeTask extends Task {
  readonly kind: 'tree';
  readonly blueprint: Blueprint;
  /** @internal What the blackboard holds before the inputs are written. */
  readonly values?: Data | undefined;
}

export interface TreeTaskOptions {
  readonly name: string;
  readonly summary?: string | undefined;
  readonly blueprint: Blueprint;
  /** They start the blackboard. */
  readonly inputs?: Ports;
  /** They are read from the blackboard on success. */
  readonly outputs?: Ports;
  /** What the blackboard holds before the inputs are written. */
  readonly values?: Data | undefined;
  readonly period?: number | undefined;
}

/** A tree as a task, which a robot, a state or a skill can run. */
export function treeTask(options: TreeTaskOptions): TreeTask {
  const { name, summary = '', blueprint, inputs = {}, outputs = {}, values, period = DEFAULT_TICK_PERIOD } = options;

  const start = (scope: TaskScope, given: Data): Observable<Data> => {
    const { robot, path, savepoint } = scope;
    const blackboard = new Blackboard({ values: { ...values, ...given } });
    blackboard.listeners.add((key, { value }) => robot.log.add({ type: 'write', robot: robot.name, path, key, value }));
    if (scope.watch) reportWrites(blackboard, path === '', scope.watch);
    const mailbox = new Mailbox();
    const post = robot.link
      .inbox(robot.name)
      .subscribe((message) => mailbox.add({ ...message, arrived: robot.clock.now() }));
    // A `finally` may await a message after the tree has been halted.
    const closeMailbox = (): void => void scope.handover.clear$.subscribe({ complete: () => post.unsubscribe() });

    const kept = savepoint && {
      keeper: new TreeKeeper(name, scope, savepoint, blackboard, mailbox),
      scope: { ...scope, savepoint: savepoint.open(NODES) },
    };
    const root = { id: 1, path: joinPath(path, labelOf(blueprint)) };
    const run = { blueprint, blackboard, mailbox, scope, period, ...root, ...kept };
    const outputs$ = defer(() => of(Object.fromEntries(Object.keys(outputs).map((key) => [key, blackboard.get(key)]))));
    return concat(runTree(run), outputs$).pipe(
      catchError((error) =>
        throwError(() => (error instanceof TreeError ? new TaskFailure(robot.name, error.path, error.reason) : error)),
      ),
      finalize(closeMailbox),
    );
  };

  const given = [...Object.keys(inputs), ...Object.keys(values ?? {})];
  return {
    kind: 'tree',
    name,
    summary,
    inputs,
    outputs,
    blueprint,
    values,
    start,
    outline: () => outlineTree(blueprint, given),
  };
}

/** A subtree may write a key of the outermost blackboard under another name, so that one is read afresh. */
function reportWrites(blackboard: Blackboard, isRobotsOwn: boolean, watch: Watch): void {
  const reportOutermost = (): void => watch.write(isRobotsOwn ? OWN_TREE : OTHER_TREES, (key) => blackboard.get(key));
  reportOutermost();
  blackboard.listeners.add((written, { value }) => {
    reportOutermost();
    watch.write(OTHER_TREES, (key) => (key === written ? value : undefined));
  });
}

import { AsyncSubject, catchError, concat, defer, EMPTY, race, throwError } from 'rxjs';
import { messageOf } from '../../core/files/problem.ts';
import { Branch } from '../../core/kernel/branch.ts';
import type { Task } from '../../core/kernel/task.ts';
import { duration } from '../../core/values/quantities.ts';
import { type Blueprint, nodesOf } from '../blueprint.ts';
import { defineNode } from '../define-node.ts';
import { type Blame, type NodeHandle, type Status, TreeError } from '../node.ts';
import type { TreeNode } from '../tree-node.ts';
import { atMostOnce } from './once.ts';

interface Memory {
  /** How the first child ended. Once this is set, the clean-up has been started. */
  result?: Status;
  blame?: Blame | undefined;
  isCleaning?: boolean;
  /** The grace of the clean-up that a halt would owe. It is absent before the node starts, and once it has been halted. */
  owed?: number | undefined;
}

type Node = NodeHandle<{ grace: number }, unknown, Memory>;

export const finallyNode = defineNode({
  name: 'finally',
  summary:
    'Runs a clean-up exactly once after its node, whether that succeeds, fails or is halted. A failed clean-up turns success into failure. After a halt, nothing else may drive until the clean-up is over.',
  kind: 'control',
  inputs: {
    grace: duration
      .positive()
      .default('60 s')
      .describe('How long the clean-up may go on after a halt, once it has its turn.'),
  },
  memory: {} as Memory,
  foresee: ([body, cleanUp]) => ({
    success: Boolean(body?.success && (cleanUp?.success || cleanUp?.skipped)),
    failure: Boolean(body?.failure || cleanUp?.failure),
    skipped: body?.skipped ?? false,
  }),
  tick(node) {
    const { memory } = node;
    // Read before the body starts, so that a bad value cannot come to light during a halt.
    const grace = node.input('grace');
    if (!memory.result) {
      if (!node.isHolding) cleanUpOnHalt(node, grace);
      const status = node.child.tick();
      if (status === 'running') return status;
      Object.assign(memory, { result: status, blame: status === 'failure' ? node.blame : undefined });
      spendIfOnce(node);
      awaitCleanUp(node, grace);
    } else if (memory.isCleaning && !node.isHolding) {
      // It was saved in the middle of its clean-up.
      awaitCleanUp(node, grace);
    }
    if (memory.isCleaning) return 'running';
    node.blame = memory.blame;
    return memory.blame ? 'failure' : (memory.result as Status);
  },
  halt(node) {
    spendIfOnce(node);
    // It has been restored, and is halted before its first tick.
    const { owed, isCleaning } = node.memory;
    if (!node.isHolding && owed !== undefined) (isCleaning ? awaitCleanUp : cleanUpOnHalt)(node, owed);
  },
});

/** Carries on with a clean-up that was running after a halt when its tree was saved. */
export function resumeAfterHalt(node: NodeHandle, grace: number): void {
  const halted = new Branch(node.host.scope?.branch);
  halted.end('halted');
  outlive(node as Node, cleanUp(node as Node, {}, halted), grace);
}

/** A hold is released after the children are halted, which is when a clean-up must start. */
function cleanUpOnHalt(node: Node, grace: number): void {
  const { memory } = node;
  memory.owed = grace;
  node.hold(() => {
    memory.owed = undefined;
    if (!memory.result) outlive(node, cleanUp(node, {}), grace);
  });
}

function awaitCleanUp(node: Node, grace: number): void {
  const { memory } = node;
  const cleaning = cleanUp(node, memory);
  node.hold(() => {
    if (memory.isCleaning) outlive(node, cleaning, grace);
    // A `resumable` above has kept this memory, and must not start the clean-up a second time.
    Object.assign(memory, { isCleaning: false, owed: undefined });
  });
  memory.owed = grace;
}

/** After a halt, a `retry` decides before the clean-up has shown what it runs. So a step counts as soon as it may. */
function spendIfOnce(node: Node): void {
  const isOnce = ({ definition }: Blueprint): boolean =>
    definition === atMostOnce || ('task' in definition && (definition.task as Task).atMostOnce === true);
  if (nodesOf((node.children[1] as TreeNode).blueprint).some(isOnce)) node.spent = 'begun';
}

/** The clean-up runs apart from the tree, so that a halt cannot cut it short or start it twice. */
function cleanUp(node: Node, memory: Memory, branch = node.branch) {
  const over$ = new AsyncSubject<never>();
  const wasSpent = branch.isSpent;
  const end = (blame?: Blame): void => {
    if (memory === node.memory && branch.isSpent && !wasSpent) node.spent = 'begun';
    memory.isCleaning = false;
    memory.blame ??= blame;
    node.wake();
  };
  memory.isCleaning = true;
  over$.subscribe({
    complete: end,
    error: (error) =>
      end(
        error instanceof TreeError
          ? { path: error.path, reason: error.reason }
          : { path: node.path, reason: messageOf(error) },
      ),
  });
  const started$ = new AsyncSubject<never>();
  const cleanUp$ = node.host.detach(node.children[1] as NodeHandle, branch, () => started$.complete());
  return { cleanUp$, branch, started$, over$, running: cleanUp$.subscribe(over$) };
}

/** The grace counts from the clean-up's turn, so that a slow one ahead of it cannot use it up. */
function outlive({ host, path }: Node, cleaning: ReturnType<typeof cleanUp>, grace: number): void {
  const { cleanUp$, branch, started$, over$, running } = cleaning;
  const overrun$ = throwError(() => `it took more than ${grace} s`);
  const overdue$ = concat(
    started$,
    defer(() => host.elapsed(grace)),
    overrun$,
  );
  host.windDown(
    race(over$, overdue$).pipe(
      catchError((error) => {
        running.unsubscribe();
        host.warn(path, `its clean-up failed: ${messageOf(error)}`);
        return EMPTY;
      }),
    ),
    { cleanUp$, branch, grace },
  );
}

import { AsyncSubject, catchError, concat, EMPTY, race, throwError } from 'rxjs';
import { messageOf } from '../../core/problem.ts';
import { duration } from '../../core/quantities.ts';
import { defineNode } from '../define-node.ts';
import type { Blame, NodeHandle, Status } from '../node.ts';
import { TreeError } from '../tree-node.ts';

interface Memory {
  /** How the first child ended. Once this is set, the clean-up has been started. */
  result?: Status;
  blame?: Blame | undefined;
  isCleaning?: boolean;
}

type Node = NodeHandle<{ grace: number }, unknown, Memory>;

export const finallyNode = defineNode({
  name: 'finally',
  summary:
    'Runs a clean-up exactly once after its node, whether that succeeds, fails or is halted. A failed clean-up turns success into failure. After a halt, nothing else may drive until the clean-up is over.',
  kind: 'control',
  inputs: { grace: duration.positive().default('60 s').describe('How long the clean-up may go on after a halt.') },
  memory: {} as Memory,
  foresee: ([body, cleanUp]) => ({
    success: Boolean(body?.success && (cleanUp?.success || cleanUp?.skipped)),
    failure: Boolean(body?.failure || cleanUp?.failure),
    skipped: body?.skipped ?? false,
  }),
  tick(node) {
    const { memory } = node;
    if (!memory.result) {
      // Letting go comes after the children are halted, which is when a clean-up must start.
      if (!node.isHolding) node.hold(() => !memory.result && outlive(node, cleanUp(node, {})));
      const status = node.child.tick();
      if (status === 'running') return status;
      Object.assign(memory, { result: status, blame: status === 'failure' ? node.blame : undefined });
      const cleaning = cleanUp(node, memory);
      node.hold(() => memory.isCleaning && outlive(node, cleaning));
    }
    if (memory.isCleaning && node.isHolding) return 'running';
    node.blame = memory.blame;
    return memory.blame ? 'failure' : (memory.result as Status);
  },
});

/** The clean-up runs apart from the tree, so that a halt cannot cut it short or start it twice. */
function cleanUp(node: Node, memory: Memory) {
  const over$ = new AsyncSubject<never>();
  const end = (blame?: Blame): void => {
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
  const cleanUp$ = node.host.detach(node.children[1] as NodeHandle);
  return { cleanUp$, over$, running: cleanUp$.subscribe(over$) };
}

function outlive(node: Node, { cleanUp$, over$, running }: ReturnType<typeof cleanUp>): void {
  const { host, path } = node;
  const grace = node.input('grace');
  const overrun$ = throwError(() => `it took more than ${grace} s`);
  host.windDown(
    race(over$, concat(host.elapsed(grace), overrun$)).pipe(
      catchError((error) => {
        running.unsubscribe();
        host.warn(path, `its clean-up failed: ${messageOf(error)}`);
        return EMPTY;
      }),
    ),
    cleanUp$,
  );
}

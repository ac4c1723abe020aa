import { defer, EMPTY, type Observable, of, tap } from 'rxjs';
import type { Companion } from '../../core/contracts/define-service.ts';
import type { Settings } from '../../core/kernel/branch.ts';
import { restoreOutputs } from '../../core/kernel/restore-outputs.ts';
import { type Leftover, Savepoint } from '../../core/kernel/savepoint.ts';
import { type Data, runTask, type Task, type TaskScope } from '../../core/kernel/task.ts';
import type { Checkpoint } from './checkpoint.ts';

interface SavedRobot {
  readonly isDone: boolean;
  readonly leftovers: readonly Leftover[];
  readonly latched?: Settings | undefined;
}

/** A robot's work, which carries on where a checkpoint left it. */
export interface RobotWork {
  /** Where a service or a filter runs. Call it once for each, in their order. */
  scopeOf(companion: Pick<Companion, 'kind' | 'name'>): TaskScope;
  /** Takes up the outputs that outlast the tree, and the clean-ups of trees that had been halted. */
  resumeCleanUps(): void;
  readonly tree$: Observable<Data>;
}

export function robotWork(tree: Task | undefined, outer: TaskScope, checkpoint: Checkpoint | undefined): RobotWork {
  const { robot } = outer;
  checkpoint?.messages?.keep(robot.name, robot.talk);
  const keeping = checkpoint?.keepingOf(robot.name);
  if (!checkpoint || !keeping) {
    const scopeOf = ({ name }: Pick<Companion, 'name'>): TaskScope => ({ ...outer, path: name });
    return { scopeOf, resumeCleanUps: () => undefined, tree$: tree ? runTask(tree, outer) : EMPTY };
  }

  const scope = { ...outer, keeping };
  const mine = checkpoint.savepoint.open(`robot ${robot.name}`);
  const before = mine.recall<SavedRobot>();
  let isDone = before?.isDone ?? false;
  mine.keep(
    (): SavedRobot => ({
      isDone,
      leftovers: [...keeping.leftovers].flatMap((save) => save() ?? []),
      latched: outer.branch?.save(),
    }),
  );

  const namesakes = new Map<string, number>();
  return {
    scopeOf({ kind, name }) {
      const count = (namesakes.get(name) ?? 0) + 1;
      namesakes.set(name, count);
      // One that the checkpoint does not know has not seen where the robot went before the restart either.
      const unknown = before && { own: { began: 0, isSpent: false } };
      return { ...scope, path: name, savepoint: mine.open(`${kind} ${name} ${count}`, unknown) };
    },
    resumeCleanUps() {
      if (outer.branch) restoreOutputs(before?.latched, outer.branch, scope, true);
      for (const { tree: name, path, saved } of before?.leftovers ?? []) {
        const savepoint = new Savepoint(saved);
        savepoint.close();
        const halted = path === '' ? tree : scope.tasks.get(name);
        halted
          ?.start({ ...scope, path, savepoint }, {})
          .subscribe()
          .unsubscribe();
      }
    },
    tree$: defer(() => (isDone || !tree ? of({}) : runTask(tree, { ...scope, savepoint: mine.open('tree') }))).pipe(
      tap(() => (isDone = true)),
    ),
  };
}

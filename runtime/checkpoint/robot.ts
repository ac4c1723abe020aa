import { defer, EMPTY, type Observable, of, tap } from 'rxjs';
import { type Keeping, type Leftover, Savepoint } from '../../core/savepoint.ts';
import { type Data, runTask, type Task, type TaskScope } from '../../core/task.ts';
import type { Checkpoint } from './checkpoint.ts';

interface SavedRobot {
  readonly isDone: boolean;
  readonly leftovers: readonly Leftover[];
}

/** A robot's work, which carries on where a checkpoint left it. */
export interface RobotWork {
  /** Sets off the clean-ups that were still running for trees that had been halted. */
  resumeCleanUps(): void;
  readonly tree$: Observable<Data>;
}

export function robotWork(tree: Task | undefined, outer: TaskScope, checkpoint: Checkpoint | undefined): RobotWork {
  const { robot } = outer;
  checkpoint?.messages?.keep(robot.name, robot.talk);
  const saver = checkpoint?.saver;
  if (!tree || !saver) return { resumeCleanUps: () => undefined, tree$: tree ? runTask(tree, outer) : EMPTY };

  const keeping: Keeping = { commit: () => saver.commit(), leftovers: new Set() };
  const scope = { ...outer, keeping };
  const mine = checkpoint.savepoint.open(`robot ${robot.name}`);
  const before = mine.recall<SavedRobot>();
  let isDone = before?.isDone ?? false;
  mine.keep((): SavedRobot => ({ isDone, leftovers: [...keeping.leftovers].flatMap((save) => save() ?? []) }));

  return {
    resumeCleanUps() {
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
    tree$: defer(() => (isDone ? of({}) : runTask(tree, { ...scope, savepoint: mine.open('tree') }))).pipe(
      tap(() => (isDone = true)),
    ),
  };
}

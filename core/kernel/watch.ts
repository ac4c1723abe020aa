import { defer, finalize, type Observable, tap } from 'rxjs';

/** The owners of data beside machines: the outermost blackboard of a robot's own tree, and all its other blackboards. */
export const [OWN_TREE, OTHER_TREES] = ['(own tree)', '(other trees)'];

/** Is told what one robot's logic is doing, for the mission's invariants and rules. */
export interface Watch {
  /** These names of states, skills, machines or nodes hold, in place of those that this part of the logic gave before. */
  hold(part: object, names: readonly string[]): void;
  /** The same for the final states of a machine, which outlast it. */
  holdFinal(machine: string, states: readonly string[]): void;
  /** Data of a machine, by its name, or of the trees has changed. `read` gives `undefined` for a key that has not. */
  write(owner: string, read: (key: string) => unknown): void;
  /** A skill ends, or a machine takes an event. `verify` takes that for a step of its own, even amid an instant. */
  beforeStep(): void;
}

/** Holds a skill's name for as long as it runs. */
export const whileHolding = (watch: Watch, name: string, run$: Observable<unknown>): Observable<unknown> =>
  defer(() => {
    const part = {};
    const end = (): void => watch.beforeStep();
    watch.hold(part, [name]);
    return run$.pipe(
      tap({ complete: end, error: end }),
      finalize(() => watch.hold(part, [])),
    );
  });

import { concat, defer, EMPTY, Observable, type Subscriber, tap } from 'rxjs';
import { z } from 'zod';
import type { Skill } from '../../../core/contracts/define-skill.ts';
import { type EndTiming, takesTime } from '../../../core/contracts/endings.ts';
import type { Data, TaskScope } from '../../../core/kernel/task.ts';
import { mapValues, orNothing } from '../../../core/values/plain-data.ts';
import type { Ports } from '../../../core/values/ports.ts';
import { hasUnknown, UNKNOWN, unknownsIn } from '../data/unknown.ts';
import { type ManualClock, SOME_TIME } from './manual-clock.ts';
import type { Notes } from './notes.ts';

/** A skill that has started, and does only what a step tells it to. */
export interface Stub {
  readonly skill: Skill;
  readonly scope: TaskScope;
  /** Its task's path, with a number if another has the same. */
  readonly path: string;
  readonly inputs: Data;
  readonly ending: EndTiming;
  /** Absent for a skill that only talks, and so runs as it is. */
  readonly subscriber?: Subscriber<unknown>;
}

export interface StubOptions {
  readonly isReal: boolean;
  /** Whether a node above it acts otherwise if it ends within its tick, and not straight after it. */
  readonly isTickSensitive: boolean;
}

const [RUNNING, SUCCESS, FAILURE] = ['running', 'success', 'failure'] as const;

/** The skills that one robot is running. */
export class Stubs {
  readonly running = new Map<string, Stub>();
  /** The halted skills that are winding down, each with what ends that. */
  readonly windingDown = new Map<string, { readonly skill: string; end(): void }>();
  /** The paths of those that this step has started. */
  readonly begun: string[] = [];
  /** While a saved state is put back: the skills that it had. */
  resuming: readonly Pick<Stub, 'path' | 'inputs'>[] | undefined;
  readonly #clock: ManualClock;
  readonly #notes: Notes;

  constructor(clock: ManualClock, notes: Notes) {
    this.#clock = clock;
    this.#notes = notes;
  }

  /** Takes its turn as the real skill would. */
  start(skill: Skill, scope: TaskScope, given: Data, options: StubOptions): Observable<unknown> {
    const path = freeIn(this.running, scope.path);
    const inputs = this.resuming?.find((saved) => saved.path === path)?.inputs ?? given;
    const ending = this.#endingOf(skill, inputs);
    const run$ = defer(() => {
      const stub = { skill, scope, path: freeIn(this.running, scope.path), inputs, ending };
      if (skill.atMostOnce) scope.branch?.spend();
      if (options.isReal) return this.#talk(stub);
      return skill.windsDown ? this.#windingDownOnHalt(stub, this.#run(stub, options)) : this.#run(stub, options);
    });
    if (this.resuming || options.isReal) return run$;
    const { handover } = scope;
    const waits = takesTime(ending) || skill.atMostOnce;
    return concat(skill.drives.length > 0 ? handover.turn$ : waits ? handover.turnOf(scope) : EMPTY, run$);
  }

  succeed({ skill, inputs, subscriber }: Stub): void {
    subscriber?.next(outputsOf(skill, inputs, this.#notes));
    subscriber?.complete();
  }

  fail({ subscriber }: Stub): void {
    subscriber?.error(new Error(UNKNOWN));
  }

  #endingOf(skill: Skill, inputs: Data): EndTiming {
    const ending = orNothing(() => skill.ends(inputs));
    if (ending !== undefined) return ending;
    this.#notes.widening.decideBy(unknownsIn(inputs));
    return 'any-time';
  }

  #talk(stub: Stub): Observable<unknown> {
    const { skill, scope, inputs } = stub;
    const unknowns = unknownsIn({ ...inputs, data: null, within: null });
    this.#notes.widening.decideBy(unknowns);
    if (unknowns.length > 0) this.#notes.cut(`an input of ${scope.path} is data that it cannot bound`);
    return new Observable((subscriber) => {
      this.#list(stub, subscriber);
      this.#notes.hasListened = true;
      return skill
        .start(scope, hasUnknown(inputs.within) ? { ...inputs, within: SOME_TIME } : inputs)
        .subscribe(subscriber);
    });
  }

  #run(about: Stub, { isTickSensitive }: StubOptions): Observable<unknown> {
    const { skill, path, ending } = about;
    return new Observable((subscriber) => {
      const stub = { ...about, subscriber };
      const atOnce = [SUCCESS, ...(skill.canFail ? [FAILURE] : [])];
      const mayBeAtOnce = ending === 'any-time' && isTickSensitive && !this.resuming;
      const answers = ending === 'at-once' ? atOnce : mayBeAtOnce ? [RUNNING, ...atOnce] : [RUNNING];
      const answer = answers.length > 1 ? this.#notes.chooseAnew(`the first answer of ${path}`, answers) : answers[0];
      if (answer === SUCCESS) return this.succeed(stub);
      if (answer === FAILURE) return this.fail(stub);
      this.#list(stub, subscriber);
      const move = { kind: 'succeeds', skill: skill.name, path } as const;
      if (typeof ending === 'number')
        subscriber.add(this.#clock.naming({ move }, () => this.#clock.after(ending, () => this.succeed(stub))));
    });
  }

  /** What follows a halt may have to wait for the skill's wind-down, which ends at a step of its own. */
  #windingDownOnHalt({ skill, scope }: Stub, run$: Observable<unknown>): Observable<unknown> {
    const windDown$ = new Observable((subscriber) => {
      const path = freeIn(this.windingDown, scope.path);
      this.windingDown.set(path, { skill: skill.name, end: () => subscriber.complete() });
      return () => this.windingDown.delete(path);
    });
    return run$.pipe(tap({ unsubscribe: () => scope.handover.add(windDown$, { branch: scope.branch }) }));
  }

  #list(stub: Stub, subscriber: Subscriber<unknown>): void {
    this.running.set(stub.path, stub);
    this.begun.push(stub.path);
    subscriber.add(() => this.running.delete(stub.path));
  }
}

function freeIn(taken: ReadonlyMap<string, unknown>, path: string): string {
  let free = path;
  for (let twin = 2; taken.has(free); twin++) free = `${path}#${twin}`;
  return free;
}

/** What a stub hands back: each value of a truth value or a choice in turn, and otherwise an unknown one. */
function outputsOf({ name, outputs, choices }: Skill, inputs: Data, notes: Notes): Data {
  const declared = choices?.(inputs);
  const value = (output: string, port: Ports[string]): unknown => {
    const byType = port instanceof z.ZodBoolean ? [true, false] : port instanceof z.ZodEnum ? port.options : [];
    const options = declared?.[output] ?? byType;
    return options.length > 0 ? notes.chooseAnew<unknown>(`the ${output} of ${name}`, options) : UNKNOWN;
  };
  return mapValues(outputs, (port, output) => value(output, port));
}

import { from, isObservable, Observable, of, type Subscription } from 'rxjs';
import type { Tools } from '../contracts/tools.ts';
import { messageOf } from '../files/problem.ts';
import { Activity, type Needs } from './activity.ts';
import type { Branch } from './branch.ts';
import type { Outcome } from './event-log.ts';
import { type Data, safely, TaskFailure, type TaskScope } from './task.ts';

export interface Performance {
  readonly scope: TaskScope;
  readonly needs: Needs;
  readonly inputs: Data;
  /** The user's function. It may return an observable, a promise or a plain result. */
  readonly run: (context: never) => unknown;
  /** Holds its result to what was declared of it. */
  readonly hold?: (result$: Observable<unknown>, tools: Tools) => Observable<unknown>;
  /** Gives what is still to do after a halt, once the tasks that `run` started have wound down. */
  readonly afterHalt?: ((childrenDone$: Observable<never>, halted: Branch) => Observable<unknown>) | undefined;
}

/** Calls a user's function under leases that end when its result does, or when it is unsubscribed from. */
export function perform({ scope, needs, inputs, run, hold, afterHalt }: Performance): Observable<unknown> {
  return new Observable((subscriber) => {
    let running: Subscription | undefined;
    let over = false;

    const end = (outcome: Outcome): void => {
      if (over) return;
      over = true;
      activity.end(outcome, () => running?.unsubscribe());
      const { clear$, isClear } = activity.handover;
      const { branch } = activity;
      if (outcome === 'halted' && afterHalt) scope.handover.add(afterHalt(clear$, branch), { branch });
      else if (!isClear) scope.handover.add(clear$, { branch });
    };
    const fail = (error: unknown): void => {
      const { refusal } = activity;
      end('failure');
      subscriber.error(refusal === undefined ? error : explained(error, refusal));
    };
    const complete = (): void => {
      // With no sensor to tell it, it may end well without having done its work.
      if (needs.reads.length === 0 && activity.refusal !== undefined) return void fail(new Error(activity.refusal));
      end('success');
      subscriber.complete();
    };
    const activity = new Activity(scope, needs, fail);
    // The user's first lines can set off their own halt, by an event or a message.
    subscriber.add(() => end('halted'));

    let result$: Observable<unknown>;
    try {
      const context = activity.begin(inputs) as never;
      const result = run(context);
      if (result instanceof Promise) result.catch((error) => over && activity.warnOfLate(error));
      result$ = hold ? hold(toObservable(result), context) : toObservable(result);
    } catch (error) {
      fail(error);
      return;
    }
    // If it ends while being subscribed to, its clean-up runs, and may throw, in here.
    safely(scope, () => {
      running = result$.subscribe({ next: (value) => subscriber.next(value), error: fail, complete });
      if (over) running.unsubscribe();
    });
  });
}

/** A skill that gives up by itself does not know why it got nowhere. */
const explained = (error: unknown, refusal: string): unknown =>
  error instanceof TaskFailure || messageOf(error) === refusal
    ? error
    : new Error(`${messageOf(error)}, since ${refusal}`, { cause: error });

function toObservable(result: unknown): Observable<unknown> {
  if (isObservable(result)) return result;
  return typeof (result as PromiseLike<unknown>)?.then === 'function'
    ? from(result as PromiseLike<unknown>)
    : of(result);
}

import { randomUUID } from 'node:crypto';
import { isRecord } from '../../core/values/plain-data.ts';
import { GOAL_STATUS, type Operation, type RosProgress } from '../../protocols/rosbridge.ts';
import { Watchdog } from '../watchdog.ts';
import type { ActionServer, Answer } from './action-server.ts';
import { quoted } from './endpoint.ts';

export type GoalProgress = Omit<RosProgress, 'ticket'>;

/** One goal that has been sent, and the signs of it in ROS. rosbridge tells neither its id there, nor that it was accepted. */
export class Goal {
  /** Unique, since some servers keep all their clients' goals in one table. */
  readonly id = randomUUID();
  readonly ticket: number;
  /** `orphaned`: its connection has dropped, so its result will never come. `lost`: it is cancelled for its silence. */
  state: 'running' | 'cancelling' | 'lost' | 'orphaned' = 'running';
  readonly #server: ActionServer;
  readonly #earlier: ReadonlySet<string>;
  readonly #timeout: number;
  readonly #watchdog: Watchdog;
  #sign: 'none' | 'feedback' | 'status' = 'none';
  #isSilent = false;
  #isWatched = false;

  /** `silent` is called when it has been neither in the server's status nor giving feedback for `timeout` seconds. */
  constructor(ticket: number, server: ActionServer, timeout: number, silent: () => void) {
    this.ticket = ticket;
    this.#server = server;
    this.#earlier = new Set(server.active);
    this.#timeout = timeout;
    this.#watchdog = new Watchdog(() => {
      this.#isSilent = true;
      silent();
    });
    this.watch();
  }

  /** The active goals that may be this one: those that have appeared since it was sent. */
  get idsInRos(): string[] {
    return [...this.#server.active].filter((id) => !this.#earlier.has(id));
  }

  /** Call at any news from the server. */
  watch(): void {
    if (this.idsInRos.length > 0) this.#shown('status');
    else if (this.#sign !== 'feedback' && !this.#isSilent && !this.#isWatched) {
      this.#isWatched = true;
      this.#watchdog.feed(this.#timeout);
    }
  }

  fedBack(): void {
    if (this.#sign === 'none') this.#shown('feedback');
  }

  unwatch(): void {
    this.#isWatched = false;
    this.#watchdog.stop();
  }

  /** Whether it is known not to be running, though no result has come. `answer` is that of the latest cancel. */
  isOver(answer: Answer | undefined): boolean {
    const { isCurrent, isHeard } = this.#server;
    if (this.state === 'running' || !isCurrent || this.idsInRos.length > 0) return false;
    if (this.state !== 'orphaned')
      return this.#isSilent && (this.#sign === 'status' || (answer !== undefined && answer.status !== 'failed'));
    // A server that seems absent after a drop may only be undiscovered as yet.
    const isPastAccepting = this.#sign !== 'none' || this.#isSilent;
    return this.#sign === 'status' || (isPastAccepting && (isHeard || answer?.status === 'taken'));
  }

  /** Why one that was `lost` has failed. Older servers say nothing of a goal that is rejected, or that has no server. */
  lossOf(action: string, answer: Answer | undefined, hadResult: boolean): string {
    const wait = `${this.#timeout} s`;
    if (hadResult) {
      const fix = `Raise "acceptWithin", or let rosbridge pass on ${action}/_action/status.`;
      return `the goal of ${action} was cancelled, since it gave no sign for ${wait}. ${fix}`;
    }
    if (this.#sign === 'status') return `the goal of ${action} has ended, but rosbridge has not given its result`;
    if (answer?.status === 'absent')
      return `no action server offers ${action}. Check its name, and that it is running.`;
    return `the goal of ${action} was rejected, or not accepted in ${wait}. Check that its server is active, and its log.`;
  }

  #shown(sign: 'feedback' | 'status'): void {
    this.unwatch();
    this.#sign = sign;
    this.#isSilent = false;
  }
}

/** `result` says only that the server has followed the goal to its end. How it ended is in `status`. */
export function outcomeOf(action: string, { result: isFollowed, status: given, values }: Operation): GoalProgress {
  // A server that gives no `status` may wrap it up with the result.
  const isWrapped = given === undefined && isRecord(values) && 'status' in values && 'result' in values;
  const { status = GOAL_STATUS.succeeded, result } = isWrapped ? values : { status: given, result: values };
  if (isFollowed && status === GOAL_STATUS.succeeded) return { status: 'succeeded', result: result ?? {} };
  const how =
    status === GOAL_STATUS.aborted
      ? 'was aborted'
      : status === GOAL_STATUS.canceled
        ? 'was cancelled in ROS'
        : 'failed';
  return { status: 'failed', result, reason: `the goal of ${action} ${how}: ${quoted(result)}` };
}

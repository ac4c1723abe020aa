import { randomUUID } from 'node:crypto';
import type { Actuator } from '../../core/device.ts';
import type { Errand, Progress } from '../../core/errand.ts';
import { isRecord } from '../../core/plain-data.ts';
import { GOAL_STATUS, type Operation } from '../../protocols/rosbridge.ts';
import { Watchdog } from '../watchdog.ts';
import { type Bridge, type Endpoint, isError, quoted } from './endpoint.ts';
import type { Action } from './settings.ts';

/** The server passes over a cancel that comes too soon after its goal, and confirms none. So it is repeated until the goal ends. */
const CANCEL_EVERY_MS = 200;
const NO_TICKET = -1;

interface Goal {
  /** Unique, since some servers keep all their clients' goals in one table. */
  readonly id: string;
  readonly ticket: number;
  /** `orphaned`: its connection has dropped, so its result will never come. */
  state: 'running' | 'cancelling' | 'orphaned';
}

/** One action. It has at most one goal out, and sends the next only once that one has ended. */
export class ActionClient implements Endpoint {
  obstacle: string | undefined;
  readonly actuator: Actuator<Errand> = { command: (errand) => this.#want(errand), stop: () => this.#want(undefined) };
  readonly #action: Action;
  readonly #bridge: Bridge;
  readonly #cancelWithin: number;
  readonly #overdue = new Watchdog(() => this.#giveUp());
  #wanted: Errand | undefined;
  #goal: Goal | undefined;
  /** A pause that ends gives the standing command again, which must not be done twice. */
  #finished: number | undefined;
  #repeater: NodeJS.Timeout | undefined;

  constructor(action: Action, bridge: Bridge, cancelWithin: number) {
    this.#action = action;
    this.#bridge = bridge;
    this.#cancelWithin = cancelWithin;
  }

  get isBusy(): boolean {
    return this.#goal !== undefined;
  }

  connected(): void {
    if (this.#goal) this.#cancelOrphan(this.#goal);
    // A tree whose conditions read it waits for a first sample.
    else this.#tell({ ticket: NO_TICKET, status: 'idle' });
  }

  /** The server may know its id no more. The action's own cancel service, given no id, cancels all its goals. */
  #cancelOrphan({ id }: Goal): void {
    this.#bridge.send({ op: 'cancel_action_goal', id, action: this.#action.name });
    this.#bridge.send({ op: 'call_service', id, service: `${this.#action.name}/_action/cancel_goal`, args: {} });
    this.#overdue.feed(this.#cancelWithin);
  }

  dropped(): void {
    this.#stopTimers();
    this.#wanted = undefined;
    if (!this.#goal) return;
    this.#goal.state = 'orphaned';
    this.obstacle = `The connection has dropped during a goal of ${this.#action.name}, which is being cancelled.`;
  }

  receive(operation: Operation): void {
    const goal = this.#goal;
    if (!goal || operation.id !== goal.id) return;
    const { op, values, msg } = operation;
    const { ticket, state } = goal;
    if (op === 'action_feedback' && state === 'running') this.#tell({ ticket, status: 'running', feedback: values });
    else if (op === 'action_result') this.#end(this.#outcome(operation));
    else if (op === 'service_response' && state === 'orphaned') this.#end();
    else if (isError(operation) && state === 'running') this.#end({ status: 'failed', reason: quoted(msg) });
  }

  #want(errand: Errand | undefined): void {
    this.#wanted = errand;
    const { name: action, type } = this.#action;
    if (this.#goal) {
      if (this.#goal.state === 'running' && this.#goal.ticket !== errand?.ticket) this.#cancel(this.#goal);
    } else if (errand && !errand.request) this.#tell({ ticket: errand.ticket, status: 'idle' });
    else if (errand && errand.ticket !== this.#finished) {
      const { ticket, request: args } = errand;
      const id = randomUUID();
      if (!this.#bridge.send({ op: 'send_action_goal', id, action, action_type: type, args, feedback: true })) return;
      this.#goal = { id, ticket, state: 'running' };
      this.#tell({ ticket, status: 'sent' });
    }
  }

  #cancel(goal: Goal): void {
    const ask = (): boolean => this.#bridge.send({ op: 'cancel_action_goal', id: goal.id, action: this.#action.name });
    goal.state = 'cancelling';
    this.#repeater = setInterval(ask, CANCEL_EVERY_MS);
    this.#overdue.feed(this.#cancelWithin);
    ask();
  }

  #giveUp(): void {
    const fix = 'Check that rosbridge_server has send_action_goals_in_new_thread set.';
    const cause = `${this.#action.name} has not ended a goal that was cancelled ${this.#cancelWithin} s ago`;
    this.obstacle = `${cause}, and may still be moving the robot. ${fix}`;
    this.#wanted = undefined;
    this.#bridge.review();
  }

  /** A goal that a pause has cancelled is sent again afterwards, unless it had succeeded already. */
  #end(outcome?: Omit<Progress, 'ticket'>): void {
    const { ticket, state } = this.#goal as Goal;
    this.#stopTimers();
    this.#goal = undefined;
    this.obstacle = undefined;
    this.#bridge.review();
    if (outcome && (state === 'running' || outcome.status === 'succeeded')) {
      this.#finished = ticket;
      this.#tell({ ticket, ...outcome });
    } else this.#tell({ ticket, status: 'idle' });
    this.#want(this.#wanted);
  }

  /** `result` says only that the server has followed the goal to its end. How it ended is in `status`. */
  #outcome({ result: isFollowed, status: given, values }: Operation): Omit<Progress, 'ticket'> {
    const { name } = this.#action;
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
    return { status: 'failed', result, reason: `the goal of ${name} ${how}: ${quoted(result)}` };
  }

  #tell(progress: Progress): void {
    this.#bridge.publish(progress);
  }

  #stopTimers(): void {
    clearInterval(this.#repeater);
    this.#overdue.stop();
  }
}

import type { Actuator } from '../../core/contracts/device.ts';
import { isError, type Operation, type RosRequest } from '../../protocols/rosbridge.ts';
import { Watchdog } from '../watchdog.ts';
import { ActionServer, type Answer, unusedId } from './action-server.ts';
import { type Bridge, type Endpoint, quoted } from './endpoint.ts';
import { Goal, type GoalProgress, outcomeOf } from './goal.ts';
import type { Line } from './line.ts';
import type { Action, Settings } from './settings.ts';

/** The server passes over a cancel that comes too soon after its goal. So it is repeated until the goal ends. */
const CANCEL_EVERY_MS = { usual: 200, overdue: 1000 };
const NO_TICKET = -1;

type Timeouts = Pick<Settings, 'acceptWithin' | 'cancelWithin'>;

/**
 * One action. It has at most one goal out, and sends the next only once that one has ended. Each goal has a line of its
 * own, since a server may read nothing more from it until the goal ends.
 */
export class ActionClient implements Endpoint {
  interlock: string | undefined;
  readonly actuator: Actuator<RosRequest> = {
    command: (call) => this.#want(call),
    stop: (cause) => {
      this.#want(undefined);
      if (cause === 'emergency') this.#cancelAll();
    },
  };
  readonly #action: Action;
  readonly #bridge: Bridge;
  readonly #timeouts: Timeouts;
  readonly #server: ActionServer;
  readonly #overdue = new Watchdog(() => this.#giveUp());
  #isConnected = false;
  #wanted: RosRequest | undefined;
  /** `#wanted` waits for its turn. */
  #isHeld = false;
  #goal: Goal | undefined;
  #line: Line | undefined;
  /** A pause that ends gives the standing command again, which must not be done twice. */
  #finished: number | undefined;
  /** The goals that were running when the driver started, such as those of a run that was killed. */
  #leftovers: string[] | undefined;
  /** Set while all clients' goals must end. It is `asked` once the server has taken a cancel of them all. */
  #cancelOfAll: 'due' | 'asked' | undefined;
  /** No goal is sent meanwhile, since the cancel could hit it. */
  #isAsking = false;
  #answer: Answer | undefined;
  #repeater: NodeJS.Timeout | undefined;

  constructor(action: Action, bridge: Bridge, timeouts: Timeouts) {
    this.#action = action;
    this.#bridge = bridge;
    this.#timeouts = timeouts;
    this.#server = new ActionServer(action.name, bridge);
  }

  unconfirmed(): string | undefined {
    if (!this.#isCancelling) return undefined;
    return `A goal of ${this.#action.name} may still be running. ${this.#answer?.why ?? ''}`.trim();
  }

  connected(): void {
    this.#isConnected = true;
    this.#server.connected();
    this.#goal?.watch();
    if (this.#isCancelling) this.#keepCancelling(true);
    // A tree whose conditions read it waits for a first sample.
    if (!this.#goal) this.#bridge.publish({ ticket: NO_TICKET, status: 'idle' });
  }

  dropped(reason: string): void {
    this.#isConnected = false;
    this.#wanted = undefined;
    this.#server.dropped();
    this.#stopTimers();
    if (this.#goal) this.#orphan(this.#goal, reason);
    this.#goal?.unwatch();
  }

  receive(operation: Operation): void {
    const [goal, isLatched] = [this.#goal, this.#server.awaitsLatched];
    if (this.#server.receive(operation)) {
      this.#leftovers ??= isLatched && !goal ? [...this.#server.active] : [];
      this.#settle();
    }
    if (!goal || operation.id !== goal.id) return;
    const { op, values, msg } = operation;
    if (op === 'action_feedback') {
      goal.fedBack();
      if (goal.state === 'running') this.#bridge.publish({ ticket: goal.ticket, status: 'running', feedback: values });
    } else if (op === 'action_result') this.#end(goal, outcomeOf(this.#action.name, operation));
    else if (isError(operation) && goal.state === 'running') this.#end(goal, { status: 'failed', reason: quoted(msg) });
  }

  clearWay(): boolean {
    if (this.#leftovers?.splice(0).some((id) => this.#server.active.has(id))) this.#cancelAll();
    return this.#cancelOfAll === undefined;
  }

  resume(): void {
    if (this.#isHeld) this.#want(this.#wanted);
  }

  finish(): void {
    this.#want(undefined);
  }

  get #isCancelling(): boolean {
    return this.#cancelOfAll !== undefined || (this.#goal !== undefined && this.#goal.state !== 'running');
  }

  #want(call: RosRequest | undefined): void {
    const goal = this.#goal;
    [this.#wanted, this.#isHeld] = [call, false];
    if (goal) {
      if (goal.state === 'running' && goal.ticket !== call?.ticket) this.#cancel(goal, 'cancelling');
    } else if (call && !call.request) this.#bridge.publish({ ticket: call.ticket, status: 'idle' });
    else if (call && call.ticket !== this.#finished && this.#isConnected) {
      if (this.#isAsking || !this.#bridge.mayMove()) this.#isHeld = true;
      else this.#send(call);
    }
  }

  #send({ ticket, request: args }: RosRequest): void {
    const { name: action, type } = this.#action;
    const goal: Goal = new Goal(ticket, this.#server, this.#timeouts.acceptWithin, () => {
      this.#answer = undefined;
      if (goal.state === 'running') this.#cancel(goal, 'lost');
    });
    this.#goal = goal;
    this.#line = this.#bridge.sideLine({
      receive: (operation) => this.receive(operation),
      dropped: (reason) => this.#goal === goal && this.#orphan(goal, reason),
    });
    this.#line.send({ op: 'send_action_goal', id: goal.id, action, action_type: type, args, feedback: true });
    this.#bridge.publish({ ticket, status: 'sent' });
  }

  #cancel(goal: Goal, state: 'cancelling' | 'lost'): void {
    goal.state = state;
    if (this.#line?.hasOpened) this.#keepCancelling(state === 'lost');
    else this.#end(goal);
  }

  #orphan(goal: Goal, reason: string): void {
    if (goal.state === 'orphaned') return;
    if (!this.#line?.hasOpened) {
      this.#end(goal, { status: 'failed', reason });
      return;
    }
    void this.#line.close();
    goal.state = 'orphaned';
    this.#wanted = undefined;
    this.interlock = `${reason} The goal of ${this.#action.name} is being cancelled.`;
    this.#cancelAll();
    this.#bridge.review();
  }

  #cancelAll(): void {
    this.#cancelOfAll = 'due';
    this.#answer = undefined;
    this.#keepCancelling(true);
  }

  /** rosbridge's own cancel comes first. The action's cancel service follows, at once if it `isUrgent`. */
  #keepCancelling(isUrgent: boolean): void {
    if (!this.#isConnected) return;
    this.#overdue.feed(this.#timeouts.cancelWithin);
    this.#repeatCancel(CANCEL_EVERY_MS.usual);
    this.#cancelOwn();
    if (isUrgent) void this.#ask();
  }

  #repeatCancel(milliseconds: number): void {
    clearInterval(this.#repeater);
    this.#repeater = setInterval(() => {
      this.#cancelOwn();
      void this.#ask();
    }, milliseconds);
  }

  #cancelOwn(): void {
    if (!this.#goal || this.#goal.state === 'running') return;
    const cancel = { op: 'cancel_action_goal', id: this.#goal.id, action: this.#action.name };
    if (!this.#line?.send(cancel)) this.#bridge.send(cancel);
  }

  async #ask(): Promise<void> {
    if (this.#isAsking) return;
    const cancelOfAll = this.#cancelOfAll;
    this.#isAsking = true;
    const answer = await this.#server.cancel(this.#idsToCancel());
    this.#isAsking = false;
    if (cancelOfAll === this.#cancelOfAll) this.#answer = answer;
    if (cancelOfAll && this.#cancelOfAll && answer.status === 'taken') this.#cancelOfAll = 'asked';
    if (this.#isConnected) this.#settle();
    this.resume();
  }

  /** None means all. Other clients' goals are spared, unless all must end or the status does not tell them apart. */
  #idsToCancel(): string[] {
    if (this.#cancelOfAll) return this.#cancelOfAll === 'due' ? [] : [...this.#server.active];
    const own = this.#goal?.idsInRos ?? [];
    return own.length === 0 && this.#server.isHeard ? [unusedId()] : own;
  }

  /** Draws the conclusions from a status, or from an answer to a cancel. */
  #settle(): void {
    const [goal, answer] = [this.#goal, this.#answer];
    const { active, isHeard, isCurrent } = this.#server;
    goal?.watch();
    if (goal?.isOver(answer)) this.#end(goal);
    const isIdle = active.size === 0 && answer && (isHeard || (isCurrent && answer.status !== 'failed'));
    if (!this.#cancelOfAll || this.#goal || !isIdle) return;
    const wasFaulty = this.interlock !== undefined;
    this.#cancelOfAll = undefined;
    this.#rest();
    // The end of its goal could not be told while the device had failed.
    if (wasFaulty && !this.#goal) this.#bridge.publish({ ticket: this.#wanted?.ticket ?? NO_TICKET, status: 'idle' });
  }

  #giveUp(): void {
    const cause = `${this.#action.name} has not ended a goal that was cancelled ${this.#timeouts.cancelWithin} s ago`;
    this.interlock = `${cause}, and may still be moving the robot. ${this.#answer?.why ?? "Check its server's log."}`;
    this.#wanted = undefined;
    this.#repeatCancel(CANCEL_EVERY_MS.overdue);
    this.#bridge.review();
  }

  /** A goal that a pause has cancelled is sent again afterwards, unless it had succeeded already. */
  #end(goal: Goal, given?: GoalProgress): void {
    const { ticket, state } = goal;
    let outcome = state === 'running' || given?.status === 'succeeded' ? given : undefined;
    if (state === 'lost')
      outcome ??= { status: 'failed', reason: goal.lossOf(this.#action.name, this.#answer, given !== undefined) };
    goal.unwatch();
    this.#goal = undefined;
    void this.#line?.close();
    if (!this.#cancelOfAll) this.#rest();
    if (outcome) this.#finished = ticket;
    this.#bridge.publish({ ticket, ...(outcome ?? { status: 'idle' }) });
    this.#want(this.#wanted);
  }

  #rest(): void {
    this.#stopTimers();
    this.#answer = undefined;
    this.interlock = undefined;
    this.#bridge.review();
  }

  #stopTimers(): void {
    clearInterval(this.#repeater);
    this.#overdue.stop();
  }
}

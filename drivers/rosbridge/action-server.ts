import { randomBytes } from 'node:crypto';
import { z } from 'zod';
import { CANCEL_CODE, GOAL_STATUS, type Operation } from '../../protocols/rosbridge.ts';
import { type Bridge, quoted } from './endpoint.ts';

/** Seconds. */
const LONGEST_CALL = 2;
/** The status is latched, so it follows a subscription. But a server that has had no goal has published none. */
const USUAL_LATCH_MS = 500;
const LONGEST_LATCH_MS = 2000;

const uuid = z.union([z.string(), z.array(z.int()).transform((bytes) => Buffer.from(bytes).toString('base64'))]);
const goalInfo = z.object({ goal_id: z.object({ uuid }) }).transform(({ goal_id }) => goal_id.uuid);
const statusArray = z.object({ status_list: z.array(z.object({ goal_info: goalInfo, status: z.int() })) });
const cancelResponse = z.object({ return_code: z.int().default(0), goals_canceling: z.array(goalInfo).default([]) });

/** What has come of a cancel. Even one that is `taken` has ended nothing: its goals are only CANCELING. */
export interface Answer {
  readonly status: 'taken' | 'absent' | 'failed';
  readonly why?: string;
}

/** An id that no goal has. Cancelling it only shows whether the server answers. */
export const unusedId = (): string => randomBytes(16).toString('base64');

/** All clients' goals on one action server, by the status topic and the cancel service that every action has in ROS. */
export class ActionServer {
  /** The ids of the goals that are ACCEPTED, EXECUTING or CANCELING, by the latest news. */
  active = new Set<string>();
  /** Whether a status has come on this connection. */
  isHeard = false;
  readonly #name: string;
  readonly #bridge: Bridge;
  #ended = new Set<string>();
  #listeningSince = Number.POSITIVE_INFINITY;

  constructor(name: string, bridge: Bridge) {
    this.#name = name;
    this.#bridge = bridge;
  }

  /** Whether a status, if there is one, has had the time to come. */
  get isCurrent(): boolean {
    return this.isHeard || performance.now() - this.#listeningSince > USUAL_LATCH_MS;
  }

  /** Whether the next status may be from before the subscription. */
  get awaitsLatched(): boolean {
    return !this.isHeard && performance.now() - this.#listeningSince < LONGEST_LATCH_MS;
  }

  connected(): void {
    const [id, topic] = [`${this.#bridge.id}:status`, `${this.#name}/_action/status`];
    this.#bridge.send({ op: 'subscribe', id, topic, type: 'action_msgs/msg/GoalStatusArray' });
    this.#listeningSince = performance.now();
  }

  dropped(): void {
    this.isHeard = false;
    this.#listeningSince = Number.POSITIVE_INFINITY;
  }

  /** Returns whether it was a status. */
  receive({ op, topic, msg }: Operation): boolean {
    if (op !== 'publish' || topic !== `${this.#name}/_action/status`) return false;
    const goals = statusArray.safeParse(msg).data?.status_list;
    if (!goals) return false;
    [this.active, this.#ended, this.isHeard] = [new Set(), new Set(), true];
    for (const { goal_info: id, status } of goals) (status < GOAL_STATUS.succeeded ? this.active : this.#ended).add(id);
    return true;
  }

  /** Cancels these goals, or all goals if it is given none. */
  async cancel(ids: readonly string[]): Promise<Answer> {
    const line = this.#bridge.sideLine();
    const ask = async (id?: string): Promise<Answer> => {
      const args = id ? { goal_info: { goal_id: { uuid: id } } } : {};
      const { status, values } = await line.call(`${this.#name}/_action/cancel_goal`, args, LONGEST_CALL);
      if (status === 'ok') return this.#take(values, id);
      const isAbsent = status === 'refused' && /not exist/i.test(quoted(values));
      return { status: isAbsent ? 'absent' : 'failed', why: `The call to cancel it has failed: ${quoted(values)}` };
    };
    const answers = await Promise.all(ids.length > 0 ? ids.map(ask) : [ask()]);
    void line.close();
    return answers.find(({ status }) => status !== 'taken') ?? { status: 'taken' };
  }

  #take(values: unknown, asked: string | undefined): Answer {
    const response = cancelResponse.safeParse(values).data;
    if (!response || response.return_code === CANCEL_CODE.rejected)
      return { status: 'failed', why: 'Its server refuses to cancel it.' };
    // A server that has restarted publishes no status, but it does not know the goal either.
    if (asked && response.return_code === CANCEL_CODE.unknownGoal) this.active.delete(asked);
    for (const id of response.goals_canceling) if (!this.#ended.has(id)) this.active.add(id);
    return { status: 'taken' };
  }
}

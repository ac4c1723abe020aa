import { randomBytes } from 'node:crypto';

export const STATUS = { executing: 2, canceling: 3, succeeded: 4, canceled: 5, aborted: 6 };
const CODE = { none: 0, rejected: 1, unknownGoal: 2, terminated: 3 };

const infoOf = ({ uuid }) => ({ goal_id: { uuid }, stamp: { sec: 1, nanosec: 0 } });

/**
 * The action servers of a robot, as rcl_action and rclcpp_action have them. A goal outlives its client, a cancel only
 * makes it CANCELING, and one that comes before the goal is accepted is lost. The status is published at each change.
 */
export class RosActions {
  goals = [];
  /** The actions that no node offers. */
  absent = new Set();
  /** The newest status, by topic. */
  latched = new Map();
  #publish;

  constructor(publish) {
    this.#publish = publish;
  }

  /** One that `isStubborn` refuses a cancel. One that `isSlow` stays CANCELING until the test ends it. */
  add(action, ended = (_status, _values) => {}) {
    const become = (state, status) => {
      Object.assign(goal, { state, status });
      const goals = this.#known(action).map((it) => ({ goal_info: infoOf(it), status: it.status }));
      this.latched.set(`${action}/_action/status`, { status_list: goals });
      this.#publish(`${action}/_action/status`, { status_list: goals });
      return goal;
    };
    const goal = {
      ...{ action, uuid: randomBytes(16).toString('base64'), state: 'sent', isStubborn: false, isSlow: false },
      accept: (manner = {}) => Object.assign(become('accepted', STATUS.executing), manner),
      end(status, values = {}) {
        become('ended', status);
        ended(status, values);
      },
      cancel() {
        if (goal.state !== 'accepted' || goal.isStubborn) return false;
        become('canceling', STATUS.canceling);
        if (!goal.isSlow) goal.end(STATUS.canceled);
        return true;
      },
    };
    this.goals.push(goal);
    return goal;
  }

  /** The nodes start again. They know no goal, and publish no status until they get one. */
  restart() {
    for (const goal of this.goals) Object.assign(goal, { state: 'ended', status: undefined });
    this.latched.clear();
  }

  serviceOf(service) {
    const [, action] = /^(.*)\/_action\/cancel_goal$/.exec(service) ?? [];
    if (!action || this.absent.has(action)) return undefined;
    return ({ goal_info }) => this.#cancel(action, goal_info?.goal_id.uuid);
  }

  #known(action) {
    return this.goals.filter((goal) => goal.action === action && goal.status);
  }

  #cancel(action, uuid) {
    const meant = this.#known(action).filter((goal) => !uuid || goal.uuid === uuid);
    const cancelable = meant.filter(({ state }) => state === 'accepted');
    const canceling = cancelable.filter((goal) => goal.cancel());
    let code = cancelable.length > 0 && canceling.length === 0 ? CODE.rejected : CODE.none;
    if (uuid && cancelable.length === 0) code = meant.length > 0 ? CODE.terminated : CODE.unknownGoal;
    return { return_code: code, goals_canceling: canceling.map(infoOf) };
  }
}

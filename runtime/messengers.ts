import { concat, defer, EMPTY, type Observable, race, tap } from 'rxjs';
import type { Link } from '../core/contracts/link.ts';
import { DEFAULT_TEAM, PEER_FOUND, PEER_LOST } from '../core/contracts/talk.ts';
import { type Clock, elapsed } from '../core/kernel/clock.ts';
import type { EventLog } from '../core/kernel/event-log.ts';
import type { Ending } from '../core/kernel/operator-command.ts';
import type { Plan, RobotPlan } from '../language/plan.ts';
import { Messenger } from '../links/talk/messenger.ts';

/** Seconds that a robot which has not succeeded waits for its last messages to be confirmed. */
const FLUSH_AFTER_FAILURE = 2;

interface Wiring {
  readonly link: Link;
  readonly clock: Clock;
  readonly log: EventLog;
  readonly life?: string | undefined;
}

/** The messengers of the robots that run here. */
export class Messengers {
  readonly byRobot: ReadonlyMap<string, Messenger>;
  readonly #plan: Plan;
  readonly #wiring: Wiring;

  constructor(plan: Plan, here: ReadonlyMap<string, unknown>, wiring: Wiring) {
    const team = new Set(plan.robots.map(({ name }) => name));
    const shared = { ...wiring, team, life: wiring.life ?? '1', settings: plan.team ?? DEFAULT_TEAM };
    const messengerOf = (robot: RobotPlan): Messenger =>
      new Messenger({ ...shared, robot: robot.name, watches: [...watchedBy(robot, plan), ...servedBy(robot, plan)] });
    this.#plan = plan;
    this.#wiring = wiring;
    this.byRobot = new Map(
      plan.robots.filter(({ name }) => here.has(name)).map((robot) => [robot.name, messengerOf(robot)]),
    );
  }

  /** Completes when robots elsewhere have confirmed what was sent to them, or have been waited for long enough. */
  flush({ status }: Ending): Observable<never> {
    const { robots, team: { flushWithin } = DEFAULT_TEAM } = this.#plan;
    if (this.byRobot.size === robots.length) return EMPTY;
    const timeout = status === 'success' ? flushWithin : Math.min(flushWithin, FLUSH_AFTER_FAILURE);
    const flushed$ = defer(() => concat(...[...this.byRobot.values()].map((messenger) => messenger.flushed())));
    return race(flushed$, elapsed(this.#wiring.clock, timeout).pipe(tap({ complete: () => this.#giveUp() })));
  }

  #giveUp(): void {
    for (const [robot, { unconfirmed }] of this.byRobot) {
      for (const [peer, count] of unconfirmed) {
        const text = `${peer} never confirmed ${count} of its messages`;
        this.#wiring.log.add({ type: 'note', robot, path: 'link', level: 'warning', text });
      }
    }
  }
}

/** Only a robot that awaits the loss or the return of a peer pings it. */
export function watchedBy({ name, exchanges = [] }: RobotPlan, { robots }: Plan): string[] {
  const peers = exchanges
    .filter(({ verb, event }) => verb === 'await' && (event === PEER_LOST || event === PEER_FOUND))
    .map(({ peer }) => peer);
  if (peers.length === 0) return [];
  const isWatched = (other: RobotPlan): boolean => peers.includes(other.name) || peers.includes(undefined);
  return robots.filter((other) => other.name !== name && isWatched(other)).map((other) => other.name);
}

/** The coordinator of shared things grants nothing to a robot that is lost. */
const servedBy = ({ name }: RobotPlan, { shared }: Plan): string[] =>
  shared?.coordinator === name ? shared.members.filter((member) => member !== name) : [];

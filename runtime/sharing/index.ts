import {
  defer,
  EMPTY,
  endWith,
  filter,
  first,
  ignoreElements,
  map,
  merge,
  mergeMap,
  type Observable,
  reduce,
  takeUntil,
  tap,
} from 'rxjs';
import { radiusOf, thingsNear } from '../../algorithms/sharing/area.ts';
import { without } from '../../algorithms/sharing/ledger.ts';
import { CLAIM } from '../../algorithms/sharing/protocol.ts';
import type { Message } from '../../core/contracts/link.ts';
import { PEER_FOUND, PEER_LOST } from '../../core/contracts/talk.ts';
import { elapsed, every } from '../../core/kernel/clock.ts';
import type { Robot } from '../../core/kernel/robot.ts';
import { runTask, type TaskScope } from '../../core/kernel/task.ts';
import { mapValues } from '../../core/values/plain-data.ts';
import type { Plan, SharedPlan } from '../../language/plan.ts';
import type { Messenger } from '../../links/talk/messenger.ts';
import { shareThings } from '../../machines/sharing/coordinator.ts';
import type { Checkpoint } from '../checkpoint/checkpoint.ts';
import type { Messengers } from '../messengers.ts';
import { Member } from './member.ts';
import { statusesIn } from './publish.ts';

/** Seconds between two looks at whether the robots elsewhere have finished. */
const LOOK_PERIOD = 0.25;

export interface SharingWork {
  /** Call it once the robot's services are attached. It only ever fails. */
  start(): Observable<never>;
  /** For when the robot's tree has succeeded. It completes once each robot in another process has succeeded, or is lost and released. */
  readonly finish$: Observable<never>;
}

/** Gives a robot the mission's shared things, and runs the coordinator's machine if it is that robot. */
export function sharingWork(
  plan: Plan,
  shared: SharedPlan,
  scope: TaskScope,
  { byRobot }: Messengers,
  checkpoint: Checkpoint | undefined,
): SharingWork {
  const { robot } = scope;
  const messenger = byRobot.get(robot.name) as Messenger;
  const savepoint = checkpoint?.savepoint.open(`sharing ${robot.name}`);
  const isCoordinator = robot.name === shared.coordinator;
  const isMember = shared.members.includes(robot.name);
  const member = isMember ? new Member(shared, robot, messenger, savepoint?.open('holdings')) : undefined;
  if (member) robot.shared = (path) => member.holdings.at(path);

  const coordinate = (): Observable<never> => {
    const members = plan.robots.filter(({ name }) => shared.members.includes(name));
    const startsIn = members.map(({ name, model, start }) => [
      name,
      model ? thingsNear(shared.things, start, radiusOf(model.size)) : [],
    ]);
    const inputs = { capacities: mapValues(shared.things, (it) => it.capacity), robots: Object.fromEntries(startsIn) };
    const others = shared.members.filter((name) => name !== robot.name);
    const own = { path: shareThings.name, savepoint: savepoint?.open('machine'), watch: undefined };
    const messages$ = merge(messenger.divert([CLAIM]), messenger.inbox(), neverHeard(messenger, others, robot));
    return runTask(shareThings, { ...scope, ...own, messages$ }, inputs).pipe(ignoreElements());
  };
  let gone: readonly string[] = [];
  const noteGone$ = statusesIn(robot.log.events$).pipe(
    tap(({ lost, released }) => (gone = released.filter((name) => lost.includes(name)))),
    ignoreElements(),
  );
  return {
    start: () => merge(isCoordinator ? merge(noteGone$, coordinate()) : EMPTY, member?.work() ?? EMPTY),
    finish$: defer(() => {
      member?.holdings.dropUnclaimed();
      const elsewhere = plan.robots.flatMap(({ name, tree }) => (tree && !byRobot.has(name) ? [name] : []));
      if (!isCoordinator || elsewhere.length === 0) return EMPTY;
      const haveFinished = (): boolean => elsewhere.every((peer) => messenger.hasFinished(peer) || gone.includes(peer));
      return every(robot.clock, LOOK_PERIOD).pipe(first(haveFinished), ignoreElements());
    }),
  };
}

/** The link tells only of the loss of peers that it has heard, and one may have died while this process was down. */
function neverHeard(
  messenger: Messenger,
  peers: readonly string[],
  { name: to, clock, team }: Robot,
): Observable<Message> {
  return messenger.inbox().pipe(
    filter(({ event }) => event === PEER_FOUND),
    takeUntil(elapsed(clock, team.lostAfter).pipe(endWith(0))),
    reduce((silent, { from }) => without(silent, from), peers),
    mergeMap((silent) => silent.filter((peer) => !messenger.hasFinished(peer))),
    map((from) => ({ from, to, event: PEER_LOST })),
  );
}

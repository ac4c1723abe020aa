import { defer, EMPTY, first, ignoreElements, merge, type Observable } from 'rxjs';
import { radiusOf, thingsNear } from '../../algorithms/sharing/area.ts';
import { CLAIM } from '../../algorithms/sharing/protocol.ts';
import { every } from '../../core/kernel/clock.ts';
import { runTask, type TaskScope } from '../../core/kernel/task.ts';
import { mapValues } from '../../core/values/plain-data.ts';
import type { Plan } from '../../language/plan.ts';
import type { SharedPlan } from '../../language/shared.ts';
import type { Messenger } from '../../links/talk/messenger.ts';
import { shareThings } from '../../machines/sharing/coordinator.ts';
import type { Checkpoint } from '../checkpoint/checkpoint.ts';
import type { Messengers } from '../messengers.ts';
import { Member } from './member.ts';

/** Seconds between two looks at whether the robots elsewhere have finished. */
const LOOK_PERIOD = 0.25;

export interface SharingWork {
  /** Call it once the robot's services are attached. It only ever fails. */
  start(): Observable<never>;
  /** For when the robot's tree has succeeded. It completes once no robot in another process needs this one. */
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
    const own = { path: shareThings.name, savepoint: savepoint?.open('machine'), watch: undefined };
    const messages$ = merge(messenger.divert([CLAIM]), messenger.inbox());
    return runTask(shareThings, { ...scope, ...own, messages$ }, inputs).pipe(ignoreElements());
  };
  return {
    start: () => merge(isCoordinator ? coordinate() : EMPTY, member?.work() ?? EMPTY),
    finish$: defer(() => {
      member?.holdings.dropUnclaimed();
      const elsewhere = plan.robots.flatMap(({ name, tree }) => (tree && !byRobot.has(name) ? [name] : []));
      if (!isCoordinator || elsewhere.length === 0) return EMPTY;
      const haveFinished = (): boolean => elsewhere.every((peer) => messenger.hasFinished(peer));
      return every(robot.clock, LOOK_PERIOD).pipe(first(haveFinished), ignoreElements());
    }),
  };
}

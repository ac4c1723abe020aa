import type { NamedReferee, Referee, RefereeContext } from '../core/contracts/define-referee.ts';
import { messageOf } from '../core/files/problem.ts';
import type { EventLog } from '../core/kernel/event-log.ts';
import { Savepoint } from '../core/kernel/savepoint.ts';
import type { ContactReport } from '../core/world/expected-contacts.ts';
import { Collisions } from './collisions.ts';
import type { Space } from './space.ts';
import { truthOf } from './truth.ts';
import type { World } from './world.ts';

export interface JudgeOptions {
  readonly world: World;
  /** The world's and the mission's. */
  readonly referees?: readonly NamedReferee[] | undefined;
  readonly log: EventLog;
  readonly savepoint?: Savepoint | undefined;
}

/** How a run went, by the truth. */
export interface Verdict {
  /** Why the run has failed, whatever the robots claim. */
  readonly failure?: string;
  readonly metrics: Record<string, number>;
  readonly contacts?: readonly ContactReport[];
}

interface Judge {
  /** Looks at the world after each step. Returns the reason, if what it sees ends the run. */
  watch(time: number): string | undefined;
  verdict(): Verdict;
}

/** Judges a run by its referees and its collisions. Each referee sees every step, and the first to object gives the reason. */
export function createJudge({ world, referees = [], log, savepoint }: JudgeOptions, space: Space): Judge {
  const truth = truthOf(world, space, log);
  let index = 0;
  const judges = referees.map((named) =>
    guarded(named, truth, log, savepoint?.open(named.byWorld ? 'referee' : `referee ${index++}`)),
  );
  const expected = referees.flatMap(({ referee, inputs }) => referee.expects(inputs));
  const collisions = new Collisions({ ...world, contacts: [...world.contacts, ...expected] }, log, savepoint);
  return {
    watch(time) {
      collisions.note(space.contacts, time);
      const foul = judges.map((judge) => judge.watch(time)).find(Boolean);
      space.contacts.length = 0;
      return foul ?? collisions.failure;
    },
    verdict() {
      const verdicts = judges.map((judge) => judge.verdict());
      const metrics = Object.assign({}, ...verdicts.map(({ metrics }) => metrics), { collisions: collisions.count });
      const failure = verdicts.find(({ failure }) => failure)?.failure ?? collisions.failure;
      const contacts = collisions.reports;
      return { metrics, ...(failure && { failure }), ...(contacts.length > 0 && { contacts }) };
    },
  };
}

/** A referee's first foul stands to the end of the run. One that throws fails the run, since it can vouch for nothing. */
function guarded(
  { referee: definition, inputs }: NamedReferee,
  truth: Omit<RefereeContext<never>, 'inputs'>,
  log: EventLog,
  savepoint = new Savepoint(),
): Judge {
  let foul: string | undefined;
  const attempt = <Result>(call: () => Result): Result | undefined => {
    try {
      return call();
    } catch (error) {
      foul ??= `${definition.name} is broken: ${messageOf(error)}`;
      return undefined;
    }
  };
  const referee: Referee = attempt(() => checked(definition.judge({ ...truth, inputs }, savepoint))) ?? {};
  if (referee.onEvent)
    log.events$.subscribe((event) => attempt(() => refuseAsync(referee.onEvent?.(event), 'onEvent')));
  return {
    watch(time) {
      const reason = attempt(() => asReason(referee.watch?.(time), 'watch'));
      foul ??= reason;
      return foul;
    },
    verdict() {
      const { failure, metrics } = attempt(() => refuseAsync(referee.verdict?.(), 'verdict')) ?? {};
      const reason = attempt(() => asReason(failure, 'atEnd or verdict'));
      const finite = Object.entries(metrics ?? {}).filter(([, value]) => Number.isFinite(value));
      return { metrics: Object.fromEntries(finite), ...((foul ?? reason) && { failure: foul ?? reason }) };
    },
  };
}

function checked(referee: Referee): Referee {
  if (refuseAsync(referee, 'judge')?.watch ?? referee?.verdict) return referee;
  throw new TypeError('judge must return an object with a watch or a verdict function');
}

function asReason(reason: unknown, hook: string): string | undefined {
  if (!refuseAsync(reason, hook) || typeof reason === 'string') return (reason as string) || undefined;
  throw new TypeError(`${hook} must return a reason as text, or nothing`);
}

function refuseAsync<Result>(result: Result, hook: string): Result {
  if (!(result instanceof Promise)) return result;
  result.catch(() => undefined);
  throw new TypeError(`${hook} cannot be async`);
}

import { merge, NEVER, type Observable, Subject } from 'rxjs';
import type { Clock } from '../core/clock.ts';
import type { EventLog } from '../core/event-log.ts';
import { type Link, type Message, OPERATOR } from '../core/link.ts';
import { createRandom } from '../core/random.ts';
import { type Calendar, Robot } from '../core/robot.ts';
import type { Plan } from '../language/plan.ts';
import { createInProcessLink } from '../links/in-process-link.ts';
import type { Simulation } from '../sim/simulation.ts';
import { nextMoment } from '../trees/calendar-times.ts';

/** A Monday. A simulated run must not depend on when it is run. */
const SIMULATED_START = { date: '2027-01-04', hour: 8, minute: 0, second: 0 };

/** A mission's robots, wired to their world and to each other. */
export interface Stage {
  readonly robots: readonly Robot[];
  readonly calendar: Calendar;
  readonly simulation: Simulation | undefined;
  /** Reasons to end the run at once as a failure. */
  readonly fouls$: Observable<string>;
  /** Hands a robot a message from outside the team. It does not cross the radio, so it is never lost. */
  deliver(message: Message): void;
}

export async function setStage(plan: Plan, clock: Clock, log: EventLog, isLive: boolean): Promise<Stage> {
  const random = createRandom(plan.seed);
  const { world, places } = plan;
  const bodies = plan.robots.flatMap(({ name, model, start }) => (model ? [{ name, model, start }] : []));
  const simulation =
    world &&
    (await import('../sim/simulation.ts')).createSimulation({
      world,
      robots: bodies,
      clock,
      log,
      random: random.fork('world'),
    });

  const names = plan.robots.map(({ name }) => name);
  const radio = createInProcessLink({ robots: names, clock, log, random: random.fork('link'), ...world?.link });
  const direct = new Map(names.map((name) => [name, new Subject<Message>()]));
  const deliver = (message: Message): void => {
    log.add({ type: 'message', phase: 'sent', message });
    log.add({ type: 'message', phase: 'delivered', message });
    direct.get(message.to)?.next(message);
  };
  const link: Link = {
    send: (message) => (message.to === OPERATOR ? deliver(message) : radio.send(message)),
    inbox: (robot) => merge<[Message, Message]>(radio.inbox(robot), direct.get(robot) ?? NEVER),
  };

  const calendar = calendarOf(plan, clock, isLive && !world);
  const robots = plan.robots.map(({ name, model }) => {
    const devices = model && simulation?.devices(name);
    return new Robot({ name, clock, log, link, random: random.fork(`robot/${name}`), devices, places, calendar });
  });
  return { robots, calendar, simulation, fouls$: simulation?.fouls$ ?? NEVER, deliver };
}

function calendarOf({ calendar: { start, zone } }: Plan, clock: Clock, isReal: boolean): Calendar {
  if (isReal && !start) return { now: Date.now, zone: zone ?? Intl.DateTimeFormat().resolvedOptions().timeZone };
  const first = { ...SIMULATED_START, ...start, date: start?.date ?? SIMULATED_START.date };
  const epoch = nextMoment([first], Date.parse(first.date) - 86_400_000, zone ?? 'UTC');
  return { now: () => epoch + clock.now() * 1000, zone: zone ?? 'UTC' };
}

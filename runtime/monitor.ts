import type { Clock } from '../core/kernel/clock.ts';
import type { EventLog } from '../core/kernel/event-log.ts';
import type { Queue } from '../core/kernel/queue.ts';
import type { Savepoint } from '../core/kernel/savepoint.ts';
import { type Property, readingsOf } from '../language/claims.ts';
import type { Plan } from '../language/plan.ts';
import type { IsIn, ValueOf } from '../language/situation.ts';
import { type Judge, judgeOf } from './judges.ts';
import { RobotWatch } from './robot-watch.ts';

/** The path of the note that lists what a process cannot monitor. */
export const UNMONITORED = 'properties';

interface MonitorOptions {
  readonly queue: Queue;
  readonly log: EventLog;
  /** The clock of the robots' logic, for deadlines. */
  readonly clock: Clock;
  readonly savepoint: Savepoint | undefined;
  onBroken(name: string, reason: string): void;
}

/** A plan's invariants and rules: those whose robots are all `here`, and the others. */
export function propertiesAmong({ claims }: Plan, here: readonly string[]): Record<'own' | 'others', Property[]> {
  const all = [...(claims?.invariants ?? []), ...(claims?.rules ?? [])];
  const own = all.filter((property) => readingsOf(property).every(({ robot }) => here.includes(robot)));
  return { own, others: all.filter((property) => !own.includes(property)) };
}

/**
 * Holds a run to invariants and rules. It judges them as `verify` does, between steps: at the end of each instant in
 * which something that they read has changed.
 */
export class Monitor {
  /** For each robot that a property reads. */
  readonly watches = new Map<string, RobotWatch>();
  readonly #judges: { readonly judge: Judge; readonly watches: readonly RobotWatch[] }[];
  readonly #queue: Queue;
  #isDue = false;
  #isOver = false;

  constructor(properties: readonly Property[], { queue, log, clock, savepoint, onBroken }: MonitorOptions) {
    const readings = properties.flatMap(readingsOf);
    for (const robot of new Set(readings.map(({ robot }) => robot))) {
      const own = readings.filter((reading) => reading.robot === robot);
      const hooks = { changed: () => this.#judgeAfterInstant(), beforeStep: () => this.#glimpse() };
      this.watches.set(robot, new RobotWatch(own, hooks, savepoint?.open(`robot ${robot}`)));
    }
    const watchOf = (robot: string): RobotWatch => this.watches.get(robot) as RobotWatch;
    const isIn: IsIn = (robot, name) => watchOf(robot).isIn(name);
    const values: ValueOf = (robot, name) => watchOf(robot).values[name];
    this.#queue = queue;
    this.#judges = properties.map((property) => ({
      judge: judgeOf(property, {
        ...{ isIn, values, clock },
        savepoint: savepoint?.open(`rule ${property.name}`),
        fail: (reason) => onBroken(property.name, reason),
      }),
      watches: readingsOf(property).map(({ robot }) => watchOf(robot)),
    }));
    log.events$.subscribe((event) => {
      if (event.type === 'tick' && event.path === '') this.watches.get(event.robot)?.setUp(true);
      else if (event.type === 'task' && event.path === '')
        this.watches.get(event.robot)?.setUp(event.phase !== 'started' && event.phase !== 'halted');
    });
  }

  /** The robots have finished, so what is still owed will never come. */
  conclude(): void {
    this.#isOver = true;
    this.#judgeAfterInstant();
  }

  #judgeAfterInstant(): void {
    if (this.#isDue) return;
    this.#isDue = true;
    this.#afterInstant(() => {
      this.#isDue = false;
      for (const judge of this.#ready()) judge.step(this.#isOver);
    });
  }

  #glimpse(): void {
    if (this.#isDue) for (const judge of this.#ready()) judge.glimpse?.();
  }

  #afterInstant(action: () => void): void {
    this.#queue.last(() => (this.#queue.isMidInstant ? this.#afterInstant(action) : action()));
  }

  /** `verify` knows of no time before the robots have started. */
  #ready(): Judge[] {
    return this.#judges.flatMap(({ judge, watches }) => (watches.every(({ isUp }) => isUp) ? [judge] : []));
  }
}

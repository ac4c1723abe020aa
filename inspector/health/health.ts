import type { Plan } from '../../language/plan.ts';
import type { Run } from '../../runtime/run.ts';
import type { Route } from '../server/page-server.ts';
import { Metrics } from './metrics.ts';
import { Vitals } from './vitals.ts';

/** A run's `/health` and `/metrics`. */
export interface Health {
  readonly routes: ReadonlyMap<string, Route>;
  /** `isLinkUp` tells whether the process's broker answers, if it has one. */
  watch(run: Pick<Run, 'events' | 'diskProblems'>, isLinkUp: (() => boolean) | undefined): void;
  /** Takes up a mission that has been reloaded. The counters go on. */
  follow(plan: Plan, here: readonly string[]): void;
}

/** `here` has the robots that this process runs. */
export function healthOf(plan: Plan, here: readonly string[]): Health {
  const [vitals, metrics] = [new Vitals(plan, here), new Metrics()];
  const health: Route = async () => {
    const report = vitals.report();
    return {
      status: report.status === 'ok' ? 200 : 503,
      type: 'application/json',
      body: `${JSON.stringify(report)}\n`,
    };
  };
  return {
    routes: new Map([
      ['/health', health],
      ['/metrics', async () => ({ status: 200, type: metrics.contentType, body: await metrics.text(vitals.report()) })],
    ]),
    follow: (reloaded, robots) => vitals.follow(reloaded, robots),
    watch(run, isLinkUp) {
      vitals.diskProblems = () => run.diskProblems;
      vitals.isLinkUp = isLinkUp;
      for (const reader of [vitals, metrics]) run.events.subscribe((event) => reader.hear(event));
    },
  };
}

import { setTimeout as sleep } from 'node:timers/promises';
import { Feed } from '../inspector/server/feed.ts';
import { showRun } from '../inspector/server/show-run.ts';
import type { Plan } from '../language/plan.ts';
import { describePlan } from '../runtime/describe-plan.ts';
import type { Run } from '../runtime/run.ts';
import type { InspectFlags } from './inspect-flags.ts';
import { announce, interrupted } from './inspector-link.ts';
import { printAside } from './terminal.ts';

/** Seconds that a run waits for its first viewer: a person, or a script. One who comes later can rewind. */
const [PATIENCE_ON_TERMINAL, PATIENCE] = [20, 3];

export interface Inspection {
  /** What the run needs in order to be watched. */
  readonly speed: number;
  readonly truthRate: number;
  watch(run: Run): void;
  /** On a terminal the page is served until Ctrl-C. Elsewhere, it keeps what it has been sent. */
  finish(): Promise<void>;
}

/** Serves the inspector for a run that is about to start, and gives someone time to open it. */
export async function inspectRun(plan: Plan, flags: InspectFlags): Promise<Inspection> {
  const { inspect, inspectHost: host, open, paused } = flags;
  const isAttended = Boolean(process.stdin.isTTY && process.stdout.isTTY);
  const feed = new Feed({ source: 'run', description: describePlan(plan) });
  const inspector = await announce(feed, { port: inspect === true ? undefined : inspect, host, open });
  printAside(`For a phone: ${inspector.operatorUrl}`);
  if (!paused) {
    const patience = isAttended ? PATIENCE_ON_TERMINAL : PATIENCE;
    if (isAttended) printAside(`The mission starts when the page is opened, or in ${patience} s.`);
    await Promise.race([inspector.opened, sleep(patience * 1000, undefined, { ref: false })]);
  }

  let shown: Promise<void> | undefined;
  let isInterrupted = false;
  const interruption = interrupted().then(() => {
    isInterrupted = true;
  });
  return {
    speed: 1,
    truthRate: 20,
    watch(run) {
      shown = showRun(feed, run);
      if (paused) run.pause();
    },
    async finish() {
      await shown;
      if (isAttended && !isInterrupted) {
        printAside(`The run is still in the inspector, at ${inspector.url}. Press Ctrl-C to close it.`);
        // This Ctrl-C stops no mission, so it is no failure.
        const { exitCode = 0 } = process;
        await interruption;
        process.exitCode = exitCode;
      }
      await inspector.close();
    },
  };
}

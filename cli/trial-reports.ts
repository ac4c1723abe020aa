import { closeSync, openSync, writeFileSync } from 'node:fs';
import { messageOf } from '../core/files/problem.ts';
import { withoutSecrets } from '../core/files/secrets.ts';
import { shellCommand } from '../core/files/shell-command.ts';
import type { Plan } from '../language/plan.ts';
import { secretsOf } from '../language/plan-secrets.ts';
import type { DrawnRun } from '../verify/report/from-above.ts';
import { toJUnit } from '../verify/report/junit.ts';
import { toHtml } from '../verify/report/page.ts';
import { hasFailed, type Trial, type TrialsSummary } from '../verify/trial-summary.ts';
import type { Tracks } from '../verify/trial-tracks.ts';
import { UsageError } from './terminal.ts';

export interface ReportFlags {
  readonly junit?: string;
  readonly html?: string;
}

interface Reports {
  hear(trial: Trial, tracks: Tracks | undefined): void;
  write(summary: TrialsSummary): Promise<void>;
}

/** Of the runs that fail, and again of the others. */
const MOST_RUNS_DRAWN = 150;

/** Finds out at once, and not after hours of trials, whether the reports can be written. */
export function openReports({ junit, html }: ReportFlags, plans: readonly Plan[]): Reports {
  const plan = plans[0] as Plan;
  for (const [flag, path] of Object.entries({ junit, html })) {
    if (path !== undefined) attempt(flag, () => closeSync(openSync(path, 'a')));
  }
  const [failed, others]: [DrawnRun[], DrawnRun[]] = [[], []];
  return {
    hear(trial, tracks) {
      const drawn = hasFailed(trial) ? failed : others;
      if (tracks?.size && drawn.length < MOST_RUNS_DRAWN) drawn.push({ trial, tracks });
    },
    async write(summary) {
      if (junit !== undefined) {
        const xml = toJUnit(plan.name, summary);
        attempt('junit', () => writeFileSync(junit, xml));
      }
      if (html === undefined) return;
      const { params } = secretsOf(plan);

      const words = process.argv.slice(2).map((word) => withoutSecrets(hideSecrets(plans, word)));
      const command = shellCommand(['marsupial', ...words]);
      const drawn = [...others, ...failed].map(({ trial, tracks }) => ({ trial: hideSecrets(plans, trial), tracks }));
      const page = toHtml({ plan: { ...plan, params }, command, summary, drawn });
      attempt('html', () => writeFileSync(html, page));
    },
  };
}

function attempt(flag: string, write: () => void): void {
  try {
    write();
  } catch (error) {
    throw new UsageError(`Cannot write the report: ${messageOf(error)}. Check the path after --${flag}.`);
  }
}

export const hideSecrets = <Value>(plans: readonly Plan[], value: Value): Value =>
  plans.reduce((shown, plan) => secretsOf(plan).all.hideIn(shown), value);

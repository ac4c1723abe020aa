import { speedInWords } from '../../core/world/expected-contacts.ts';
import type { Plan } from '../../language/plan.ts';
import type { Coverage } from '../coverage.ts';
import {
  byReason,
  hasFailed,
  percent,
  reasonOf,
  runsWithContacts,
  successTimes,
  type Trial,
  type TrialsSummary,
} from '../trial-summary.ts';
import { bySpan, splitsOf } from './columns.ts';
import { type DrawnRun, pathsFromAbove } from './from-above.ts';
import { type Markup, markup } from './markup.ts';
import { countPlot, successPlot } from './plots.ts';
import { STYLE } from './style.ts';

interface Report {
  /** The first run's. */
  readonly plan: Plan;
  readonly command: string;
  readonly summary: TrialsSummary;
  readonly drawn: readonly DrawnRun[];
}

const MOST_REASONS_SHOWN = 200;
const MOST_RUNS_SHOWN = 500;
const MOST_FAULTS_SHOWN = 8;

/** One page that needs no other file, and has no script. */
export function toHtml({ plan, command, summary, drawn }: Report): string {
  const { results, runs, successes, coverage } = summary;
  const durations = countPlot(
    'How long the runs took',
    bySpan('simulated time', 's', results, ({ seconds }) => seconds),
  );
  const figures = [
    ...pathsFromAbove(drawn, runs, plan.world),
    ...splitsOf(summary, plan.params).map(successPlot),
    durations,
  ];
  return markup`<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>${plan.name}: ${successes} of ${runs} succeeded</title><style>${STYLE}</style></head><body>
<header><p class="eyebrow">Simulated trials</p><h1>${plan.name}</h1><code>${command}</code></header>
<main>${headline(summary, Boolean(plan.world))}<div class="figures">${figures}</div>
${contactTable(summary)}${failures(byReason(results))}${coverage && reached(coverage)}</main>
<footer>Made by Marsupial. A pale bar is Wilson's 95% interval. Run a command from the folder that the trials ran in.</footer>
</body></html>\n`.text;
}

function headline(
  { results, runs, successes, interval, failures: reasons, sweep }: TrialsSummary,
  hasWorld: boolean,
): Markup {
  const tile = (label: string, value: string | number, note: string): Markup =>
    markup`<div class="card"><small>${label}</small><b>${value}</b><small>${note}</small></div>`;
  const times = successTimes(results);
  const [median, longest] = [times[times.length >> 1], times.at(-1)];
  const spread = sweep
    ? `over ${sweep.values.length} values of ${sweep.name}`
    : `95% interval ${interval.map(percent).join(' to ')}`;
  const failed = results.filter(hasFailed).length;
  const { collided, touched } = runsWithContacts(results);
  return markup`<div class="tiles">
${tile('Success', percent(successes / runs), spread)}
${tile('Runs', runs, `${successes} succeeded`)}
${tile('Failures', failed, failed === 0 ? 'none' : `for ${reasons.length} reason${reasons.length === 1 ? '' : 's'}`)}
${hasWorld && tile('Runs with a collision', collided, `${touched} with an expected contact`)}
${median !== undefined && tile('Median success', `${median.toFixed(1)} s`, `${longest?.toFixed(1)} s at most`)}</div>`;
}

function contactTable({ contacts }: TrialsSummary): Markup | false {
  const rows = contacts.slice(0, MOST_REASONS_SHOWN).map(({ mover, other, expected, runs, count, speed, seed }) => {
    const kind = expected ? markup`<td>expected</td>` : markup`<td class="collision">collision</td>`;
    return markup`<tr><td>${mover}</td><td>${other}</td>${kind}<td>${runs}</td><td>${count}</td>
<td>${speedInWords(speed)} <small>seed ${seed}</small></td></tr>`;
  });
  const heads = ['Mover', 'Ran into', 'Kind', 'Runs', 'Times', 'Hardest'].map((head) => markup`<th>${head}</th>`);
  return (
    rows.length > 0 &&
    markup`<h2>Contacts</h2><div class="card"><table><tr>${heads}</tr>${rows}</table></div>${leftOut(contacts.length - rows.length)}`
  );
}

function failures(groups: readonly [Trial, ...Trial[]][]): Markup | false {
  const cards = groups.slice(0, MOST_REASONS_SHOWN).map(([first, ...others]) => {
    const rest = others.slice(0, MOST_RUNS_SHOWN).map((trial) => repeat(trial, ` ${reasonOf(trial)}`));
    const more = markup`<details><summary>${others.length} more like it</summary>${rest}${leftOut(others.length - rest.length)}</details>`;
    return markup`<article class="card failure"><b>${others.length + 1}</b>
<div><h3>${reasonOf(first)}</h3>${repeat(first)}${shrunk(first)}${others.length > 0 && more}</div></article>`;
  });
  return (
    groups.length > 0 &&
    markup`<h2>Runs that did not succeed</h2><div class="list">${cards}</div>${leftOut(groups.length - cards.length)}`
  );
}

function repeat({ seed, seconds, faults = [], command }: Trial, reason = ''): Markup {
  const more = faults.length > MOST_FAULTS_SHOWN ? `; and ${faults.length - MOST_FAULTS_SHOWN} more` : '';
  const struck = faults.length > 0 && ` Faults: ${faults.slice(0, MOST_FAULTS_SHOWN).join('; ')}${more}.`;
  return markup`<p class="label">Seed ${seed}, after ${seconds.toFixed(1)} s.${struck}${reason}</p><code>${command}</code>`;
}

function shrunk({ fewest, reason }: Trial): Markup | undefined {
  const which = fewest?.faults.length ? `just ${fewest.faults.length} of them` : 'no fault at all';
  const how = fewest?.reason === reason ? '' : ` (${fewest?.reason})`;
  return fewest && markup`<p class="label">It still fails with ${which}${how}:</p><code>${fewest.command}</code>`;
}

function reached(coverage: Coverage): Markup {
  const cards = Object.entries(coverage).map(([kind, { covered, total, missed }]) => {
    const list =
      missed.length > 0 &&
      markup`<p class="label">Never reached:</p><ul>${missed.map((name) => markup`<li>${name}</li>`)}</ul>`;
    return (
      total > 0 &&
      markup`<div class="card"><h3>${covered} of ${total} ${kind === 'nodes' ? 'tree nodes' : kind}</h3>
<svg class="meter good" aria-hidden="true"><rect width="${(100 * covered) / total}%" height="100%"/></svg>${list}</div>`
    );
  });
  return markup`<h2>Coverage</h2><div class="list">${cards}</div>`;
}

const leftOut = (count: number): Markup | false =>
  count > 0 && markup`<p class="label">${count} more are left out here. --json and --junit list them all.</p>`;

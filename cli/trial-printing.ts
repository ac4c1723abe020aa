import { speedInWords } from '../core/world/expected-contacts.ts';
import type { Coverage } from '../verify/coverage.ts';
import type { ErrorRanking, Outcome } from '../verify/trial-costs.ts';
import { percent, type Rate, runsWithContacts, successTimes, type TrialsSummary } from '../verify/trial-summary.ts';
import { counted, paint, print, printable } from './terminal.ts';

const MOST_REASONS_SHOWN = 20;
const MOST_MISSES_SHOWN = 50;
const MOST_CONTACTS_SHOWN = 20;
const BAR_WIDTH = 20;

export function printSummary(summary: TrialsSummary, showsCoverage: boolean): void {
  const { runs, successes, failures, results, sweep, coverage } = summary;
  // A sweep's runs share their seeds, so an interval over all of them would mean nothing.
  print(`${successes} of ${counted(runs, 'run')} succeeded${sweep ? '.' : `: ${rateInWords(summary)}`}`);
  const times = successTimes(results);
  const [median, longest] = [times[times.length >> 1], times.at(-1)];
  if (median !== undefined)
    print(`A success took ${median.toFixed(1)} simulated seconds at the median, and ${longest?.toFixed(1)} at most.`);
  if (summary.contacts.length > 0) printContacts(summary);
  if (sweep) printSweep(sweep);
  if (coverage && showsCoverage) printCoverage(coverage);

  for (const { reason, seeds, command = '', fewest } of failures.slice(0, MOST_REASONS_SHOWN)) {
    print(`\n${paint('red', `${seeds.length} x`)} ${printable(reason)}`);
    print(paint('dim', `    ${printable(command)}`));
    if (!fewest) continue;
    const how = fewest.reason === reason ? '' : ` (${printable(fewest.reason ?? '')})`;
    print(
      `  It still fails with ${fewest.faults.length === 0 ? 'no fault at all' : counted(fewest.faults.length, 'fault')}${how}:`,
    );
    print(paint('dim', `    ${printable(fewest.command ?? '')}`));
  }
  if (failures.length > MOST_REASONS_SHOWN)
    print(`\n... and ${counted(failures.length - MOST_REASONS_SHOWN, 'more reason')}. --json lists them all.`);
}

function rateInWords({ runs, successes, interval }: Rate): string {
  const rate = paint(successes === runs ? 'green' : 'yellow', percent(successes / runs));
  return `${rate} (95% interval ${interval.map(percent).join(' to ')})`;
}

function printContacts({ contacts, results }: TrialsSummary): void {
  const { collided, touched } = runsWithContacts(results);
  print(`\n${counted(collided, 'run')} had a collision, and ${touched} an expected contact:`);
  for (const { mover, other, expected, runs, speed, seed } of contacts.slice(0, MOST_CONTACTS_SHOWN)) {
    const hardest = `at up to ${speedInWords(speed)} (seed ${seed})`;
    const line = `    ${mover} ran into ${other} in ${counted(runs, 'run')}, ${hardest}${expected ? ', as expected' : ''}`;
    print(paint(expected ? 'dim' : 'red', printable(line)));
  }
  if (contacts.length > MOST_CONTACTS_SHOWN)
    print(`    ... and ${contacts.length - MOST_CONTACTS_SHOWN} more. --json lists them all.`);
}

function printSweep({ name, values }: NonNullable<TrialsSummary['sweep']>): void {
  const width = Math.max(...values.map(({ value }) => printable(value).length));
  print();
  for (const rate of values) {
    const { value, runs, successes } = rate;
    const bar = '#'.repeat(Math.floor((BAR_WIDTH * successes) / runs)).padEnd(BAR_WIDTH, '.');
    const count = `${String(successes).padStart(String(runs).length)} of ${runs}`;
    print(`${printable(name)}=${printable(value).padEnd(width)}  ${bar}  ${count}  ${rateInWords(rate)}`);
  }
}

export function printRanking({ none, all, errors }: ErrorRanking, runs: number): void {
  const inWords = ({ successes, seconds }: Outcome): string =>
    `${successes} of ${runs}${seconds === undefined ? '' : ` in ${seconds.toFixed(1)} s`}`;
  print(`\nWith no hidden error: ${inWords(none)}. With all: ${inWords(all)}.`);
  const rows = [
    ['Error', 'Alone', 'All but it', 'Runs lost', 'Delay'],
    ...errors.map(({ name, alone, without, cost, delay }) => [
      ...[printable(name), inWords(alone), inWords(without)],
      ...[percent(cost), `${(Math.round(10 * delay) / 10).toFixed(1)} s`],
    ]),
  ];
  const widthOf = (column: number): number => Math.max(...rows.map((row) => row[column]?.length ?? 0));
  for (const row of rows)
    print(
      row
        .map((cell, column) => cell.padEnd(widthOf(column)))
        .join('  ')
        .trimEnd(),
    );
  const [worst] = errors;
  if (worst && worst.cost > 0) print(`${printable(worst.name)} costs the most runs.`);
  else
    print(`No error costs a run.${worst && worst.delay > 0 ? ` ${printable(worst.name)} costs the most time.` : ''}`);
}

function printCoverage(coverage: Coverage): void {
  print();
  for (const [kind, { covered, total, missed }] of Object.entries(coverage)) {
    if (total === 0) continue;
    print(`${covered} of ${total} ${kind} were reached${missed.length > 0 ? ', but not:' : '.'}`);
    for (const name of missed.slice(0, MOST_MISSES_SHOWN)) print(paint('dim', `    ${printable(name)}`));
    if (missed.length > MOST_MISSES_SHOWN)
      print(`    ... and ${missed.length - MOST_MISSES_SHOWN} more. --json lists them all.`);
  }
}

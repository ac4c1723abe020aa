import type { Command } from 'commander';
import type { Setup } from '../verify/setup.ts';
import type { TrialsSummary } from '../verify/trial-summary.ts';
import { LARGEST_SEED, type MissionFlags, setupOf, wholeNumber, withMissionFlags } from './mission-flags.ts';
import {
  counted,
  FAILED,
  paint,
  print,
  printable,
  printJson,
  printProblems,
  reserveOutput,
  UsageError,
} from './terminal.ts';

interface Flags extends MissionFlags {
  readonly runs: number;
  readonly threads?: number;
}

const MOST_RUNS = 1_000_000;
const MOST_THREADS = 256;
const MOST_REASONS_SHOWN = 20;

export function addTrials(program: Command): void {
  withMissionFlags(program.command('trials'), 'the first seed')
    .description('run a mission on many seeds, on all cores')
    .option('--runs <N>', 'how many seeds', wholeNumber(1, MOST_RUNS), 100)
    .option('--threads <N>', 'how many cores to use (default: all)', wholeNumber(1, MOST_THREADS))
    .addHelpText('after', '\nExample:\n  marsupial trials dock --runs 240 --set drag=true')
    .action(trials);
}

async function trials(argument: string | undefined, flags: Flags): Promise<void> {
  const { runs, seed: firstSeed = 1, ticks, threads } = flags;
  if (firstSeed + runs - 1 > LARGEST_SEED)
    throw new UsageError(`The last seed would pass ${LARGEST_SEED}. Lower --seed.`);
  if (flags.json) reserveOutput();
  const setup = await setupOf(argument, flags);
  const { openSetup } = await import('../verify/setup.ts');
  printProblems((await openSetup(setup))(firstSeed).warnings);
  const { runTrials } = await import('../verify/trials.ts');
  const { SingleBar } = await import('cli-progress');

  // It draws only on a terminal.
  const bar = new SingleBar({ format: '{bar} {value}/{total}, {failed} failed, {eta}s left', clearOnComplete: true });
  let failed = 0;
  bar.start(runs, 0, { failed });
  const onTrial = ({ status }: { status: string }): void =>
    bar.increment({ failed: status === 'success' ? failed : ++failed });
  const summary = await runTrials(setup, { runs, firstSeed, ticks, threads, onTrial }).finally(() => bar.stop());

  if (flags.json) printJson(summary);
  else printSummary(summary, rerunCommand(setup, flags));
  if (summary.results.some(({ status }) => status !== 'success' && status !== 'stopped')) process.exitCode = FAILED;
}

function printSummary({ runs, successes, interval, failures, results }: TrialsSummary, rerun: string): void {
  const percent = (share: number): string => `${(share * 100).toFixed(1)}%`;
  const rate = paint(successes === runs ? 'green' : 'yellow', percent(successes / runs));
  print(
    `${successes} of ${counted(runs, 'run')} succeeded: ${rate} (95% interval ${interval.map(percent).join(' to ')})`,
  );
  const times = results.flatMap(({ status, seconds }) => (status === 'success' ? [seconds] : [])).sort((a, b) => a - b);
  const [median, longest] = [times[times.length >> 1], times.at(-1)];
  if (median !== undefined)
    print(`A success took ${median.toFixed(1)} simulated seconds at the median, and ${longest?.toFixed(1)} at most.`);
  for (const { reason, seeds } of failures.slice(0, MOST_REASONS_SHOWN)) {
    print(`\n${paint('red', `${seeds.length} x`)} ${printable(reason)}`);
    print(paint('dim', `    ${printable(rerun)} --seed ${seeds[0]}`));
  }
  if (failures.length > MOST_REASONS_SHOWN)
    print(`\n... and ${counted(failures.length - MOST_REASONS_SHOWN, 'more reason')}. --json lists them all.`);
}

function rerunCommand({ mission, set = {}, tree, stubs }: Setup, { ticks }: Flags): string {
  const each = (flag: string, values: object): string[] =>
    Object.entries(values).flatMap(([name, value]) => [flag, `${name}=${value}`]);
  const words = [
    ...['marsupial', 'run', mission],
    ...each('--set', set),
    ...(stubs ? ['--stub', ...each('--stub', stubs)] : []),
    ...(tree === undefined ? [] : ['--tree', tree]),
    ...(ticks === undefined ? [] : ['--ticks', String(ticks)]),
  ];
  return words.map((word) => (/^[\w./=:,+-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`)).join(' ');
}

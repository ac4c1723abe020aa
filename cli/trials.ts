import { SingleBar } from 'cli-progress';
import { type Command, InvalidArgumentError } from 'commander';
import type { Plan } from '../language/plan.ts';
import { injectFaults } from '../verify/faults/inject.ts';
import { blamingSweep, parseSweep, type Sweep, sweptSetup } from '../verify/faults/sweep.ts';
import { openSetup, type Setup } from '../verify/setup.ts';
import { errorsToRank } from '../verify/trial-costs.ts';
import { hasFailed } from '../verify/trial-summary.ts';
import { runTrials } from '../verify/trials.ts';
import { type FaultFlags, withFaultFlags } from './fault-flags.ts';
import { LARGEST_SEED, type MissionFlags, setupOf, wholeNumber, withMissionFlags } from './mission-flags.ts';
import { FAILED, printAside, printJson, printProblems, reserveOutput, UsageError } from './terminal.ts';
import { printRanking, printSummary } from './trial-printing.ts';
import { hideSecrets, openReports, type ReportFlags } from './trial-reports.ts';

interface Flags extends MissionFlags, FaultFlags, ReportFlags {
  readonly runs?: number;
  readonly rankErrors?: boolean;
  readonly threads?: number;
  readonly sweep?: string;
  readonly shrink?: boolean;
  readonly coverage?: boolean;
}

const USUAL_RUNS = { plain: 100, ranking: 10 };
const MOST_RUNS = 1_000_000;
const MOST_THREADS = 256;

const EXAMPLES = `
Examples:
  marsupial trials dock --runs 240 --set drag=true
  marsupial trials dock --fault 'blackout every 10s..30s for 8s' --shrink --html report.html
  marsupial trials dock --runs 20 --fault 'lose $loss of messages' --sweep loss=0%,50%,90%
  marsupial trials dock --errors '$scale' --sweep scale=0,1,2
  marsupial trials dock --errors 2 --rank-errors`;

export function addTrials(program: Command): void {
  withFaultFlags(withMissionFlags(program.command('trials'), 'the first seed'))
    .description('run a mission on many seeds, on all cores')
    .option('--runs <N>', 'how many seeds (default: 100, or 10 with --rank-errors)', wholeNumber(1, MOST_RUNS))
    .option('--threads <N>', 'how many cores to use (default: all)', wholeNumber(1, MOST_THREADS))
    .option(
      '--sweep <name=values>',
      'run the seeds for each value of a param, or of a $name in --fault or --errors',
      onlyOnce,
    )
    .option('--rank-errors', 'tell what each hidden error costs, by running the seeds with it alone and without it')
    .option('--shrink', 'find the fewest faults with which a run still fails')
    .option('--coverage', 'tell which states, transitions and tree nodes no run reached')
    .option('--junit <file.xml>', 'write the results as JUnit XML')
    .option('--html <file.html>', 'write a report, with plots')
    .addHelpText('after', EXAMPLES)
    .action(trials);
}

function onlyOnce(text: string, earlier: string | undefined): string {
  if (earlier !== undefined) throw new InvalidArgumentError('Sweep one name at a time.');
  return text;
}

async function trials(argument: string | undefined, flags: Flags): Promise<void> {
  const { seed: firstSeed = 1, ticks, threads, for: lasting, shrink: shrinks, html } = flags;
  const runs = flags.runs ?? USUAL_RUNS[flags.rankErrors ? 'ranking' : 'plain'];
  if (firstSeed + runs - 1 > LARGEST_SEED)
    throw new UsageError(`The last seed would pass ${LARGEST_SEED}. Lower --seed.`);
  if (shrinks && !flags.fault) throw new UsageError('--shrink leaves out faults, and there are none. Add a --fault.');
  if (flags.rankErrors && flags.sweep !== undefined) throw new UsageError('Give --rank-errors or --sweep, not both.');
  if (flags.json) reserveOutput();
  const setup = { ...setupOf(argument, flags), faults: flags.fault };
  const sweep = flags.sweep === undefined ? undefined : parseSweep(flags.sweep);
  const plans = await checkedPlans(setup, sweep, firstSeed);
  const plan = plans[0] as Plan;
  const ranked = flags.rankErrors ? errorsToRank(plan.robots) : undefined;
  if (ranked?.length === 0)
    throw new UsageError('No model of this mission has hidden errors to rank. Give a device or a marker "errors".');
  const total = runs * (ranked ? 2 * ranked.length + 2 : (sweep?.values.length ?? 1));
  if (total > MOST_RUNS) throw new UsageError(`That makes ${total} runs, and the limit is ${MOST_RUNS}. Lower --runs.`);
  printProblems(plan.warnings);
  const reports = openReports(flags, plans);

  // It draws only on a terminal.
  const bar = new SingleBar({ format: '{bar} {value}/{total}, {failed} failed, {eta}s left', clearOnComplete: true });
  let failed = 0;
  bar.start(total, 0, { failed });
  const found = await runTrials(setup, {
    ...{ runs, firstSeed, ticks, lasting, threads, sweep, shrinks, ranked },
    wantsCoverage: flags.coverage || html !== undefined,
    wantsTracks: html !== undefined,
    onTrial(trial, tracks) {
      bar.increment({ failed: trial.status === 'success' ? failed : ++failed });
      reports.hear(trial, tracks);
    },
    onRankingTrial: () => bar.increment(),
    onShrinking() {
      bar.stop();
      if (process.stderr.isTTY) printAside('Shrinking...');
    },
  }).finally(() => bar.stop());
  const summary = hideSecrets(plans, found);

  if (flags.json) printJson(summary);
  else printSummary(summary, Boolean(flags.coverage));
  if (found.ranking && !flags.json) printRanking(found.ranking, runs);
  if (summary.results.some(hasFailed)) process.exitCode = FAILED;
  await reports.write(summary);
}

/** The first run's plan for each value of a sweep. A bad fault or value is found before anything runs. */
async function checkedPlans(setup: Setup, sweep: Sweep | undefined, seed: number): Promise<Plan[]> {
  const check = async (one: Setup): Promise<Plan> => {
    const plan = (await openSetup(one)).plan({ seed });
    if (one.faults) injectFaults(one.faults, plan);
    return plan;
  };
  if (!sweep) return [await check(setup)];
  const plans: Plan[] = [];
  for (const value of sweep.values)
    plans.push(await check(sweptSetup(setup, sweep.name, value)).catch(blamingSweep(sweep)));
  return plans;
}

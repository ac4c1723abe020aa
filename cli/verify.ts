import { existsSync, mkdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { type Command, Option } from 'commander';
import { messageOf } from '../core/files/problem.ts';
import { feedOfFinding } from '../inspector/server/show-finding.ts';
import { secretsOf } from '../language/plan-secrets.ts';
import { isTaken } from '../recording/series.ts';
import { describePlan } from '../runtime/describe-plan.ts';
import type { Finding } from '../verify/model/findings.ts';
import { jestTestOf, TEST_HEADER } from '../verify/model/jest-test.ts';
import { loadTeam, type Team } from '../verify/model/load-team.ts';
import { replayIn } from '../verify/model/replay-trace.ts';
import type { Search } from '../verify/model/search.ts';
import { LINK_KINDS } from '../verify/model/team-graph.ts';
import { searchTeam, type Verdict, type VerifyOptions, verdictOf } from '../verify/model/verify-team.ts';
import { announce, OPEN_HELP, parseTcpPort } from './inspector.ts';
import { assignment, LARGEST_SEED, wholeNumber } from './mission-flags.ts';
import {
  counted,
  FAILED,
  interrupted,
  paint,
  print,
  printAside,
  printable,
  printJson,
  printProblems,
  reserveOutput,
  UsageError,
} from './terminal.ts';

interface Flags extends VerifyOptions {
  readonly json?: boolean;
  readonly test?: string;
  readonly finding?: number;
  readonly inspect?: number | true;
  readonly open?: boolean;
}

export function addVerify(program: Command): void {
  program
    .command('verify')
    .description("explore every interleaving of a team's machines and trees, and find where it gets stuck")
    .argument(
      '<file...>',
      "a mission, a shipped mission's name, a tree file, or machine files, each of which is a robot",
    )
    .addOption(
      new Option('--link <kind>', 'whether plain messages can be lost, or also repeated')
        .choices(LINK_KINDS)
        .default('lossy'),
    )
    .option(
      '--copies <N>',
      'the most copies in flight of a message that a loop resends (default: 2)',
      wholeNumber(1, 8),
    )
    .option('--no-reduce', 'use neither symmetry nor partial-order reduction, so that traces are the shortest')
    .option('--tree <name>', 'which tree of a tree file to verify')
    .option(
      '--max-states <N>',
      'give up past this many states of the team (default: 2000000)',
      wholeNumber(1, 50_000_000),
    )
    .option('--max-seconds <N>', 'give up after this long (default: 120)', wholeNumber(1))
    .option('--seed <N>', 'the seed that params are drawn from (default: 1)', wholeNumber(0, LARGEST_SEED))
    .option('--set <name=value>', 'override a param; repeatable', assignment)
    .option('--test <file.test.js>', 'write a Jest test for each finding, which fails until its fault is fixed')
    .option('--inspect [port]', 'show the first trace in the inspector, as a sequence diagram', parseTcpPort)
    .addOption(new Option('--open', OPEN_HELP).implies({ inspect: true }))
    .option('--finding <N>', 'the one finding to use for --test or --inspect, counted from 1', wholeNumber(1))
    .option('--json', 'print only the verdict, as JSON')
    .addHelpText('after', '\nExample:\n  marsupial verify mother.yaml child.yaml --link reliable')
    .action(verify);
}

async function verify(files: string[], given: Flags): Promise<void> {
  // Commander makes `reduce` true by default, where the search is to choose.
  const flags = { ...given, reduce: given.reduce ? undefined : false };
  if (flags.json) reserveOutput();
  if (flags.test !== undefined) checkTestPath(flags.test);
  const team = await loadTeam(files, flags);
  printProblems(team.plan.warnings);
  const search = searchTeam(team, flags);
  const secrets = secretsOf(team.plan);
  const verdict = secrets.all.hideIn(verdictOf(team, search));
  if (!verdict.ok) process.exitCode = FAILED;
  if (flags.json) printJson(verdict);
  else report(verdict, flags);

  const findings = pick(verdict.findings, flags.finding);
  if (flags.test !== undefined) writeTest(flags.test, findings, files, { ...flags, set: flags.set && secrets.set });
  if (flags.inspect !== undefined) await inspectFinding(team, search, findings, flags);
}

function report({ ok, complete, states, findings, causes, assumptions }: Verdict, { link }: Flags): void {
  const block = (title: string, lines: readonly string[], isNumbered = false, fix?: string): void => {
    print(title);
    for (const [index, line] of lines.entries()) print(`  ${isNumbered ? `${index + 1}.` : '-'} ${printable(line)}`);
    if (fix) print(`  Likely fix: ${printable(fix)}`);
    print();
  };
  for (const { kind, message, trace, fix, loop } of findings) {
    const lasso = loop === undefined ? '' : ` The steps from ${loop + 1} on repeat for ever.`;
    block(`${paint('red', `${kind}:`)} ${printable(message)}${lasso}`, trace, true, fix);
  }
  if (assumptions.length > 0) block('Assumed:', assumptions);
  if (!complete) block(paint('yellow', 'Incomplete, because:'), causes);
  const tally = findings.length > 0 ? counted(findings.length, 'finding') : 'No findings';
  const extent = `${complete ? 'all' : 'an incomplete search of'} ${counted(states, 'state')}`;
  print(paint(ok ? 'green' : 'red', `${ok ? 'ok: no findings' : tally} in ${extent}, over a ${link} link.`));
}

/** All the findings, or the one of that number. */
function pick(findings: readonly Finding[], number: number | undefined): readonly Finding[] {
  if (number === undefined || findings.length === 0) return findings;
  if (number <= findings.length) return findings.slice(number - 1, number);
  throw new UsageError(`There is no finding ${number}. Give --finding a number up to ${findings.length}.`);
}

/** In `verify --test mother.yaml child.yaml` the flag takes a machine's file, which must not be written over. */
function checkTestPath(path: string): void {
  if (!/\.m?[jt]s$/i.test(path)) throw new UsageError(`--test takes the file to write, as in "--test stuck.test.js".`);
  if (existsSync(path) && !(statSync(path).isFile() && readFileSync(path, 'utf8').includes(TEST_HEADER)))
    throw new UsageError(`${path} is not a test that verify has written. Remove it, or give --test another path.`);
}

/** A test of a fault that has been fixed cannot be written again, so other tests go into the next numbered file. */
function writeTest(path: string, findings: readonly Finding[], files: string[], options: VerifyOptions): void {
  if (findings.length === 0) return void printAside('There is no finding, so no test is written.');
  const text = jestTestOf(findings, files, options, path);
  let free = path;
  try {
    const holdsOthers = (): boolean => isTaken(free) && !['', text].includes(readFileSync(free, 'utf8'));
    for (let number = 2; holdsOthers(); number++) free = path.replace(/(\.test|\.spec)?\.\w+$/i, `.${number}$&`);
    mkdirSync(dirname(free), { recursive: true });
    writeFileSync(free, text);
  } catch (error) {
    throw new UsageError(`Cannot write the test: ${messageOf(error)}. Give --test another path.`);
  }
  const why = free === path ? '' : `, since ${path} holds other tests`;
  printAside(printable(`Wrote ${counted(findings.length, 'test')} to ${free}${why}.`));
}

async function inspectFinding(
  team: Team,
  search: Search,
  findings: readonly Finding[],
  { inspect, open }: Flags,
): Promise<void> {
  const finding = findings.find(({ kind }) => kind !== 'unreachable');
  if (!finding) return printAside('There is no trace to show.');
  const { events } = await replayIn(team, search, finding);
  const isOver = interrupted();
  const feed = feedOfFinding(describePlan(team.plan), finding.message, events);
  const inspector = await announce(feed, { port: inspect === true ? undefined : inspect, open });
  printAside('Press Ctrl-C to close it.');
  await isOver;
  await inspector.close();
}

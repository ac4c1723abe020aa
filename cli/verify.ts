import { type Command, Option } from 'commander';
import type { Verdict, VerifyOptions } from '../verify/model/verify-team.ts';
import { OPEN_HELP, parsePort } from './inspect-flags.ts';
import { assignment, LARGEST_SEED, wholeNumber } from './mission-flags.ts';
import { counted, FAILED, paint, print, printable, printJson, printProblems, reserveOutput } from './terminal.ts';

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
    .argument('<file...>', "a mission, a shipped mission's name, or machine files, each of which is a robot")
    .addOption(
      new Option('--link <kind>', 'whether messages can be lost').choices(['reliable', 'lossy']).default('lossy'),
    )
    .option(
      '--max-states <N>',
      'give up past this many states of the team (default: 2000000)',
      wholeNumber(1, 50_000_000),
    )
    .option('--max-seconds <N>', 'give up after this long (default: 120)', wholeNumber(1))
    .option('--seed <N>', 'the seed that params are drawn from (default: 1)', wholeNumber(0, LARGEST_SEED))
    .option('--set <name=value>', 'override a param; repeatable', assignment)
    .option('--test <file.test.js>', 'write a Jest test for each finding, which fails until its fault is fixed')
    .option('--inspect [port]', 'show the first trace in the inspector, as a sequence diagram', parsePort)
    .addOption(new Option('--open', OPEN_HELP).implies({ inspect: true }))
    .option('--finding <N>', 'the one finding to use for --test or --inspect, counted from 1', wholeNumber(1))
    .option('--json', 'print only the verdict, as JSON')
    .addHelpText('after', '\nExample:\n  marsupial verify mother.yaml child.yaml --link reliable')
    .action(verify);
}

async function verify(files: string[], flags: Flags): Promise<void> {
  if (flags.json) reserveOutput();
  const { loadTeam } = await import('../verify/model/load-team.ts');
  const { searchTeam, verdictOf } = await import('../verify/model/verify-team.ts');
  const { secretsOf } = await import('../language/plan-secrets.ts');
  const uses = await import('./verify-findings.ts');
  if (flags.test !== undefined) uses.checkTestPath(flags.test);
  const team = await loadTeam(files, flags);
  printProblems(team.plan.warnings);
  const search = searchTeam(team, flags);
  const secrets = secretsOf(team.plan);
  const verdict = secrets.all.hideIn(verdictOf(team, search));
  if (!verdict.ok) process.exitCode = FAILED;
  if (flags.json) printJson(verdict);
  else report(verdict, flags);

  const findings = uses.pick(verdict.findings, flags.finding);
  if (flags.test !== undefined)
    uses.writeTest(flags.test, findings, files, { ...flags, set: flags.set && secrets.set });
  if (flags.inspect === undefined) return;
  await uses.inspectFinding(team, search, findings, {
    ...flags,
    port: flags.inspect === true ? undefined : flags.inspect,
  });
}

function report({ ok, complete, states, findings, causes, assumptions }: Verdict, { link }: Flags): void {
  const block = (title: string, lines: readonly string[]): void => {
    print(title);
    for (const line of lines) print(`  ${printable(line)}`);
    print();
  };
  for (const { kind, message, trace } of findings)
    block(
      `${paint('red', `${kind}:`)} ${printable(message)}`,
      trace.map((line, index) => `${index + 1}. ${line}`),
    );
  if (assumptions.length > 0)
    block(
      'Assumed:',
      assumptions.map((line) => `- ${line}`),
    );
  if (!complete)
    block(
      paint('yellow', 'Incomplete, because:'),
      causes.map((line) => `- ${line}`),
    );
  const tally = findings.length > 0 ? counted(findings.length, 'finding') : 'No findings';
  const extent = `${complete ? 'all' : 'an incomplete search of'} ${counted(states, 'state')}`;
  print(paint(ok ? 'green' : 'red', `${ok ? 'ok: no findings' : tally} in ${extent}, over a ${link} link.`));
}

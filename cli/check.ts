import type { Command } from 'commander';
import { Problems } from '../core/files/problem.ts';
import { checkFile } from '../language/check-file.ts';
import { openSource } from '../language/open-source.ts';
import { another, assignment, type MissionFlags, NAV2_FLAG } from './mission-flags.ts';
import { BAD_INPUT, counted, paint, print, printJson, printProblems, reserveOutput } from './terminal.ts';

interface Flags extends Pick<MissionFlags, 'set' | 'tree' | 'nav2' | 'json'> {
  readonly rig?: string;
  readonly as?: string;
  readonly use?: string[];
}

export function addCheck(program: Command): void {
  program
    .command('check')
    .description('find the mistakes in files, without running anything')
    .argument('<file...>', "missions, trees, machines, worlds, models, rigs or modules, or a shipped mission's name")
    .option('--set <name=value>', "override a param, or seed a bare tree's blackboard; repeatable", assignment)
    .option('--rig <file>', "check each mission against this rig's devices")
    .option('--as <robot>', 'which robot of a team the rig is for')
    .option('--use <file>', 'for a model by itself: a module that exports kinds of device; repeatable', another)
    .option('--tree <ID>', 'which tree of a tree file is the main one')
    .option(...NAV2_FLAG)
    .option('--json', 'print only the problems, as JSON')
    .addHelpText('after', '\nExample:\n  marsupial check mission.yaml trees/*.xml')
    .action(check);
}

async function check(files: string[], { json, ...options }: Flags): Promise<void> {
  if (json) reserveOutput();
  const found = new Problems();
  for (const file of files) {
    const source = found.attempt(() => openSource(file));
    if (!source) continue;
    for (const problem of await checkFile(source, options)) found.add(problem);
  }

  const problems = found.all;
  const errors = problems.filter(({ severity }) => severity === 'error').length;
  if (errors > 0) process.exitCode = BAD_INPUT;
  if (json) return printJson({ ok: errors === 0, problems });
  printProblems(problems, process.stdout);
  const tally = `${counted(errors, 'error')} and ${counted(problems.length - errors, 'warning')}`;
  const verdict = problems.length > 0 ? tally : `No problems in ${counted(files.length, 'file')}`;
  print(paint(errors > 0 ? 'red' : 'green', `${verdict}.`));
}

import { inspect } from 'node:util';
import { Command, CommanderError } from 'commander';
import { InputError, messageOf } from '../core/files/problem.ts';
import { withoutSecrets } from '../core/files/secrets.ts';
import { readManifest } from '../language/shipped.ts';
import { addCheck } from './check.ts';
import { checkFlags } from './outputs.ts';
import { addRun } from './run.ts';
import { BAD_INPUT, exitWhenPrinted, FAILED, printError, printProblems, UsageError } from './terminal.ts';

export async function main(): Promise<void> {
  // A reader that goes away, as `head` does, must not end a mission.
  for (const stream of [process.stdout, process.stderr]) stream.on('error', () => undefined);
  try {
    await createProgram(await commandsFor(process.argv[2])).parseAsync();
  } catch (error) {
    process.exitCode = report(error);
  }
  // A user's module may have left a timer or a socket open.
  exitWhenPrinted();
}

type AddCommand = (program: Command) => void;

/** A robot's small computer mostly needs `run` or `check`, so those load no other command. */
async function commandsFor(name: string | undefined): Promise<readonly AddCommand[]> {
  if (name === 'run') return [addRun];
  if (name === 'check') return [addCheck];
  return (await import('./commands.ts')).COMMANDS;
}

export function createProgram(commands: readonly AddCommand[]): Command {
  const { version, description } = readManifest();

  const program = new Command('marsupial')
    .description(description)
    .version(version)
    .exitOverride()
    .configureOutput({ outputError: (text, write) => write(withoutSecrets(text)) })
    .hook('preAction', (_, command) => checkFlags(command))
    .addHelpText(
      'after',
      '\nExample:\n  marsupial run dock\n\nExit codes: 0 success, 1 a failed mission or a finding, 2 bad input.',
    );
  for (const add of commands) add(program);
  return program;
}

/** Prints what went wrong, and gives the exit code. */
export function report(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : BAD_INPUT;
  if (error instanceof InputError) printProblems(error.problems);
  else printError(messageOf(error));
  if (process.env.MARSUPIAL_DEBUG) console.error(withoutSecrets(inspect(error)));
  return error instanceof InputError || error instanceof UsageError ? BAD_INPUT : FAILED;
}

import { inspect } from 'node:util';
import { Command, CommanderError } from 'commander';
import { InputError, messageOf } from '../core/files/problem.ts';
import { withoutSecrets } from '../core/files/secrets.ts';
import { readManifest } from '../language/shipped.ts';
import { addBroker } from './broker.ts';
import { addCheck } from './check.ts';
import { addDoctor } from './doctor.ts';
import { addDraw } from './draw.ts';
import { addInit } from './init.ts';
import { addInspect } from './inspect.ts';
import { addList } from './list.ts';
import { addListen } from './listen.ts';
import { addMap } from './map.ts';
import { checkFlags } from './outputs.ts';
import { addPlan } from './plan.ts';
import { addReplay } from './replay.ts';
import { addRun } from './run.ts';
import { addSchema } from './schema.ts';
import { addSend } from './send.ts';
import { addStop } from './stop.ts';
import { BAD_INPUT, FAILED, printError, printProblems, UsageError } from './terminal.ts';
import { addTrials } from './trials.ts';
import { addVerify } from './verify.ts';
import { addWorld } from './world.ts';

/** Every command, with its flags. */
export function createProgram(): Command {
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
  for (const add of [
    addRun,
    addTrials,
    addReplay,
    addCheck,
    addVerify,
    addPlan,
    addListen,
    addDoctor,
    addInspect,
    addBroker,
    addWorld,
    addSend,
    addStop,
    addMap,
    addDraw,
    addInit,
    addList,
    addSchema,
  ])
    add(program);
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

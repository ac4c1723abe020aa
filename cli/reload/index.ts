import { once } from 'node:events';
import { connect } from 'node:net';
import { createInterface } from 'node:readline';
import { type Command, InvalidArgumentError } from 'commander';
import { messageOf } from '../../core/files/problem.ts';
import { duration } from '../../core/values/quantities.ts';
import {
  BAD_INPUT,
  FAILED,
  print,
  printAside,
  printable,
  printError,
  printJson,
  printProblems,
  UsageError,
} from '../terminal.ts';
import { type Answer, type Request, socketOf } from './wire.ts';

interface Flags {
  readonly checkpoint?: string;
  readonly within: number;
  readonly json?: boolean;
}

const [USUAL_WAIT, LONGEST_WAIT] = [30, 86_400];
const NEEDS_CHECKPOINT =
  'Only a run with --checkpoint can be reloaded, since its work is carried over through that file.';

export function addReload(program: Command): void {
  program
    .command('reload')
    .description('have a running mission check its changed files, and switch to them without losing its work')
    .option('--checkpoint <file>', 'the checkpoint that the run was given')
    .option(
      '--within <duration>',
      'how long to wait for a safe moment, in seconds or as in 5min',
      parseWait,
      USUAL_WAIT,
    )
    .option('--json', 'print only the outcome, as JSON')
    .allowExcessArguments()
    .addHelpText('after', '\nExample:\n  marsupial reload --checkpoint round.checkpoint')
    .action(reload);
}

function parseWait(text: string): number {
  const seconds = duration.safeParse(text).data;
  if (seconds !== undefined && seconds > 0 && seconds <= LONGEST_WAIT) return seconds;
  throw new InvalidArgumentError('Write a duration of up to a day, such as 90s or 5min.');
}

async function reload({ checkpoint, within, json }: Flags, { args }: Command): Promise<void> {
  if (!checkpoint || args.length > 0)
    throw new UsageError(
      `Name the run by its checkpoint alone, as in "marsupial reload --checkpoint round.checkpoint". ${NEEDS_CHECKPOINT}`,
    );
  const answer = await ask(checkpoint, { within });
  if (json) printJson(answer);
  else tell(answer);
  if (answer.status !== 'reloaded') process.exitCode = answer.status === 'invalid' ? BAD_INPUT : FAILED;
}

async function ask(checkpoint: string, request: Request): Promise<Answer> {
  const socket = connect(socketOf(checkpoint));
  await once(socket, 'connect').catch((error: NodeJS.ErrnoException) => {
    if (error.code === 'EACCES')
      throw new UsageError(`Only the user who runs the mission of ${checkpoint} may reload it.`);
    if (error.code !== 'ENOENT' && error.code !== 'ECONNREFUSED')
      throw new Error(`Cannot reach the run: ${messageOf(error)}.`);
    throw new UsageError(
      `No "marsupial run" is using ${checkpoint}. If it has stopped, its --resume takes up the change. ${NEEDS_CHECKPOINT}`,
    );
  });
  socket.write(`${JSON.stringify(request)}\n`);
  for await (const line of createInterface({ input: socket })) {
    const answer: Answer = JSON.parse(line);
    if (answer.status !== 'waiting') return answer;
    printAside(printable(`Waiting for a safe moment: ${answer.reason}.`));
  }
  return { status: 'failed', reason: 'The run has ended before it could answer' };
}

function tell(answer: Answer): void {
  if (answer.status === 'reloaded') {
    const { mission, changes } = answer;
    print(
      printable(
        `Reloaded ${mission}. ${changes.length > 0 ? 'Its work carries over, but:' : 'All its work carries over.'}`,
      ),
    );
    for (const change of changes) print(`  ${printable(change)}`);
  } else if (answer.status === 'invalid') {
    printProblems(answer.problems);
    printAside('The running mission is left as it was.');
  } else printError(`${answer.reason}.`);
}

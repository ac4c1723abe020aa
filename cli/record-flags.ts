import { type Command, InvalidArgumentError } from 'commander';
import { messageOf } from '../core/files/problem.ts';
import { parseBudget } from '../recording/budget.ts';
import { Recorder } from '../runtime/recorder.ts';
import type { Setup } from '../verify/setup.ts';
import { printAside, printable, printWarning, UsageError } from './terminal.ts';

export interface RecordFlags {
  readonly record?: string;
  /** In bytes. */
  readonly recordBudget?: number;
}

export const withRecordFlags = (command: Command): Command =>
  command
    .option(
      '--record <file.mcap>',
      'record the run, for "replay" and "inspect"; if the file exists, in the next numbered one',
    )
    .option(
      '--record-budget <size>',
      'rotate the recording, and delete its oldest files to stay under, say, 2GB',
      bytes,
    );

function bytes(text: string): number {
  try {
    return parseBudget(text);
  } catch (error) {
    throw new InvalidArgumentError(messageOf(error));
  }
}

export async function recorderFor(flags: RecordFlags, { stubs }: Setup): Promise<Recorder | undefined> {
  const { record: path, recordBudget: budget } = flags;
  if (path === undefined && budget === undefined) return undefined;
  if (path === undefined) throw new UsageError('Name the file to record in, as in "--record run.mcap".');
  const onOtherFile = (other: string): void =>
    printAside(printable(`Recording in ${other}, so that no earlier recording is replaced.`));
  return new Recorder({ path, budget, stubs, onOtherFile, onFailure: printWarning });
}

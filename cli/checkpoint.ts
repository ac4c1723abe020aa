import { type Command, InvalidArgumentError } from 'commander';
import { Checkpoint, clearingOf } from '../runtime/checkpoint/checkpoint.ts';
import { clearStop } from '../runtime/checkpoint/clear-stop.ts';
import type { Placements } from '../runtime/checkpoint/placement.ts';
import { print, printAside, printable, printWarning, UsageError } from './terminal.ts';

export interface CheckpointFlags {
  readonly checkpoint?: string;
  readonly resume?: boolean;
  readonly at?: Placements;
}

export const withCheckpointFlags = (command: Command): Command =>
  command
    .option('--checkpoint <file>', 'keep its progress in this file, so that it can be resumed after a crash')
    .option('--resume', 'carry on from the checkpoint, or start if there is none yet')
    .option(
      '--at <[robot=]place>',
      'with --resume: where a robot stands now, as a place or x,y,heading; repeatable',
      placement,
    );

function placement(text: string, earlier: Placements = {}): Placements {
  const split = text.indexOf('=');
  const [robot, where] = [text.slice(0, Math.max(0, split)).trim(), text.slice(split + 1).trim()];
  const [x, y, heading, ...more] = where.split(where.includes(';') ? ';' : ',').map((part) => part.trim());
  if (more.length > 0) throw new InvalidArgumentError('Write a place, or x, y and heading, such as 1.5,-2,90deg.');
  return { ...earlier, [robot]: y === undefined ? where : { x, y, heading } };
}

export async function checkpointFor(
  { checkpoint: path, resume, at }: CheckpointFlags,
  isInTeam: boolean,
): Promise<Checkpoint | undefined> {
  if (at && !resume) throw new UsageError('--at says where a resumed robot stands. Add --resume.');
  if (path === undefined && !resume) return undefined;
  if (!path) throw new UsageError('Name the file to resume from, as in "--checkpoint round.checkpoint --resume".');
  return new Checkpoint({ path, resume, at, isInTeam, onWarning: printWarning });
}

/** What the operator should know before the story of a resumed run. */
export function newsOf({ result, seconds }: Checkpoint): string {
  return result
    ? 'The mission in this checkpoint has ended already, so nothing is run. Leave out --resume to run it again.'
    : `Resuming from the checkpoint, ${seconds.toFixed(1)} s into the mission.`;
}

/** For `stop --clear --checkpoint`. */
export async function clearCheckpointStop(path: string): Promise<void> {
  const cleared = clearStop(path);
  print(printable(cleared ? `${path} may be resumed. Cleared: ${cleared}.` : `${path} holds no stop.`));
}

export async function explainHold(path: string): Promise<void> {
  printAside(printable(`The checkpoint keeps its progress, and stays stopped until you run: ${clearingOf(path)}`));
}

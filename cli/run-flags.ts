import { type Command, InvalidArgumentError, Option } from 'commander';
import { messageOf } from '../core/files/problem.ts';
import { matchName, suggest } from '../core/values/names.ts';
import type { Plan } from '../language/plan.ts';
import { parseBudget } from '../recording/budget.ts';
import type { StartOptions } from '../runtime/start-mission.ts';
import { type BrokerFlags, TEAM_HELP, withBrokerFlags } from './broker-flags.ts';
import { another, wholeNumber } from './mission-flags.ts';
import { UsageError } from './terminal.ts';

/** The flags by which `run` is one process of a team. */
export interface TeamFlags extends BrokerFlags {
  readonly as?: string;
  readonly radio?: string;
  readonly relay?: readonly string[];
  readonly baud?: number;
  readonly json?: boolean;
  readonly quiet?: boolean;
}

export const withTeamFlags = (command: Command): Command =>
  withBrokerFlags(command.option('--as <robot>', 'run only this robot of the mission, in real time'))
    .option('--team <name>', TEAM_HELP)
    .addOption(
      new Option('--radio <port>', 'reach the team by a serial radio to a mother').conflicts(['broker', 'relay']),
    )
    .option('--relay <port>', 'relay for the children on this serial radio; repeatable', another)
    .option('--baud <N>', "the radios' rate (default: 57600)", wholeNumber(1200, 4_000_000));

/** Whether there is a team beyond this process. */
export const isInTeam = ({ as, broker, radio, relay }: TeamFlags): boolean =>
  (as ?? broker ?? radio ?? relay) !== undefined;

export function robotsHere({ robots }: Plan, { as, radio, relay }: TeamFlags): string[] {
  const names = robots.map(({ name }) => name);
  if (as === undefined && (radio ?? relay)) throw new UsageError('A radio belongs to one robot. Name it with --as.');
  if (as === undefined) return names;
  const name = matchName(as, names);
  if (name === undefined) throw new UsageError(`The mission has no robot "${as}" to run as. ${suggest(as, names)}`);
  return [name];
}

/** The flags by which `run` keeps a checkpoint and a recording. */
export interface StorageFlags {
  readonly checkpoint?: string;
  readonly resume?: boolean;
  readonly at?: StartOptions['at'];
  /** `false` turns off the recording that a run on a rig keeps by default. */
  readonly record?: string | false;
  /** In bytes. */
  readonly recordBudget?: number;
}

export const withStorageFlags = (command: Command): Command =>
  command
    .option('--checkpoint <file>', 'keep its progress in this file, so that it can be resumed after a crash')
    .option('--resume', 'carry on from the checkpoint, or start if there is none yet')
    .option(
      '--at <[robot=]place>',
      'with --resume: where a robot stands now, as a place or x,y,heading; repeatable',
      placement,
    )
    .option(
      '--record <file.mcap>',
      'record the run, for "replay" and "inspect"; if the file exists, in the next numbered one',
    )
    .option('--no-record', 'on a rig, do not keep the usual recording in the state folder')
    .option(
      '--record-budget <size>',
      'rotate the recording, and delete its oldest files to stay under, say, 2GB',
      bytes,
    );

/** The run reads the units, and refuses what is no place. */
function placement(text: string, earlier: object = {}): object {
  const split = text.indexOf('=');
  const [robot, where] = [text.slice(0, Math.max(0, split)).trim(), text.slice(split + 1).trim()];
  const [x, y, heading, ...more] = where.split(where.includes(';') ? ';' : ',').map((part) => part.trim());
  if (more.length > 0) throw new InvalidArgumentError('Write a place, or x, y and heading, such as 1.5,-2,90deg.');
  return { ...earlier, [robot]: y === undefined ? where : { x, y, heading } };
}

function bytes(text: string): number {
  try {
    return parseBudget(text);
  } catch (error) {
    throw new InvalidArgumentError(messageOf(error));
  }
}

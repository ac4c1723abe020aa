import { type Command, InvalidArgumentError } from 'commander';
import { length } from '../../core/values/quantities.ts';
import { assignment, type MissionFlags } from '../mission-flags.ts';

export interface RigFlags extends Pick<MissionFlags, 'set' | 'json'> {
  readonly rig?: string;
  readonly as?: string;
}

export const withRigFlags = (command: Command): Command =>
  command
    .option('--as <robot>', "which of the rig's robots")
    .option('--set <name=value>', "override one of the rig's params; repeatable", assignment)
    .option('--json', 'print only the result, as JSON');

/** Reads a length from `least` to `most` metres. */
export const lengthWithin =
  (least: number, most: number) =>
  (text: string): number => {
    const { data = Number.NaN } = length.safeParse(text);
    if (data >= least && data <= most) return data;
    throw new InvalidArgumentError(`Write a length from ${least * 100} cm to ${most * 100} cm, with its unit.`);
  };

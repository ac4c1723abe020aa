import { type Command, Option } from 'commander';
import type { Plan } from '../language/plan.ts';
import { type BrokerFlags, TEAM_HELP, withBrokerFlags } from './broker-flags.ts';
import { wholeNumber } from './mission-flags.ts';
import type { TeamRun } from './team-run.ts';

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
    .option('--relay <port>', 'relay for the children on this serial radio; repeatable', more)
    .option('--baud <N>', "the radios' rate (default: 57600)", wholeNumber(1200, 4_000_000));

const more = (port: string, earlier: readonly string[] = []): string[] => [...earlier, port];

/** Joins the team, if the flags say that there is one beyond this process. */
export async function teamFor(plan: Plan, flags: TeamFlags): Promise<TeamRun | undefined> {
  const isAsked = [flags.as, flags.broker, flags.radio, flags.relay].some((flag) => flag !== undefined);
  return isAsked ? (await import('./team-run.ts')).joinTeam(plan, flags) : undefined;
}

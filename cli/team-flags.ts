import { type Command, Option } from 'commander';
import { type BrokerFlags, TEAM_HELP, withBrokerFlags } from './broker-flags.ts';
import { wholeNumber } from './mission-flags.ts';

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

/** Whether there is a team beyond this process. */
export const isInTeam = ({ as, broker, radio, relay }: TeamFlags): boolean =>
  (as ?? broker ?? radio ?? relay) !== undefined;

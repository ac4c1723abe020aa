import type { Command } from 'commander';
import type { BrokerClient } from '../links/network/broker-client.ts';
import { stopNoteOf } from '../links/network/stop-keeper.ts';
import { clearTeam, stopTeam, stopWarning } from '../links/network/team-stop.ts';
import { type Topics, topicsOf } from '../links/network/topics.ts';
import { clearStop } from '../runtime/checkpoint/clear-stop.ts';
import { type BrokerFlags, planIn, reachBroker, teamName, withBrokerFlags } from './broker-flags.ts';
import { print, printable, UsageError } from './terminal.ts';

interface Flags extends BrokerFlags {
  readonly clear?: boolean;
  readonly reason?: string;
  readonly forget?: string;
  readonly checkpoint?: string;
}

export function addStop(program: Command): void {
  withBrokerFlags(program.command('stop'))
    .description('give a whole team an emergency stop, which holds until it is cleared')
    .argument('[team]', "the mission's name or file, or what its robots were given as --team")
    .option('--reason <text>', 'what the robots give as the reason')
    .option('--clear', 'let the team run again')
    .option('--forget <robot>', 'with --clear: expect no more answers of a robot that has died for good')
    .option('--checkpoint <file>', 'with --clear: let this checkpoint be resumed; it needs no team or broker')
    .addHelpText(
      'after',
      '\nExamples:\n  marsupial stop dock --broker mqtt://127.0.0.1\n  marsupial stop dock --broker mqtt://127.0.0.1 --clear\n  marsupial stop --clear --checkpoint round.checkpoint',
    )
    .action(stop);
}

async function stop(given: string | undefined, flags: Flags): Promise<void> {
  const { checkpoint, forget } = flags;
  if ((checkpoint ?? forget) !== undefined && !flags.clear)
    throw new UsageError('--checkpoint and --forget go with --clear.');
  const isForTeam = checkpoint === undefined || (given ?? flags.broker ?? forget) !== undefined;
  if (isForTeam && given === undefined)
    throw new UsageError('Name the team, as in "marsupial stop dock --broker <url>".');
  if (given !== undefined) await tellTeam(given, flags);
  if (checkpoint === undefined) return;
  const cleared = clearStop(checkpoint);
  print(printable(cleared ? `${checkpoint} may be resumed. Cleared: ${cleared}.` : `${checkpoint} holds no stop.`));
}

async function tellTeam(given: string, flags: Flags): Promise<void> {
  const team = teamName((await planIn(given))?.name ?? given);
  const broker = await reachBroker(flags);
  await (flags.clear ? clear : give)(broker, team, topicsOf(team), flags).finally(() => broker.close());
}

async function give(broker: BrokerClient, team: string, topics: Topics, { reason }: Flags): Promise<void> {
  const outcome = await stopTeam(broker, topics, reason ?? 'emergency stop');
  if (outcome.isHeld) print(printable(`The broker holds a stop for the team "${team}".`));
  if (outcome.answered.length > 0) print(printable(`Stopped: ${outcome.answered.join(', ')}.`));
  const warning = stopWarning(outcome, team, topics);
  if (warning) throw new Error(warning);
}

async function clear(broker: BrokerClient, team: string, topics: Topics, { forget }: Flags): Promise<void> {
  if (forget !== undefined && !(await broker.keep(topics.presence(forget), '')))
    throw new Error(`The broker has not forgotten ${forget}. It is running, or the broker's access list forbids that.`);
  const wasStopped = await clearTeam(broker, topics);
  const note = stopNoteOf(broker, topics);
  if (note.read()) note.write(null);
  print(printable(`${wasStopped ? '' : 'The broker held no stop. '}The team "${team}" may run again.`));
}

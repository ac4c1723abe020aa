import type { Command } from 'commander';
import { OPERATOR } from '../core/link.ts';
import { type BrokerFlags, reachBroker, teamName, withBrokerFlags } from './broker-flags.ts';
import { print, printable } from './terminal.ts';

interface Flags extends BrokerFlags {
  readonly clear?: boolean;
  readonly reason?: string;
}

export function addStop(program: Command): void {
  withBrokerFlags(program.command('stop'))
    .description('give a whole team an emergency stop, which holds until it is cleared')
    .argument('<team>', "the mission's name, or what its robots were given as --team")
    .option('--reason <text>', 'what the robots give as the reason')
    .option('--clear', 'let the team run again')
    .addHelpText(
      'after',
      '\nExamples:\n  marsupial stop dock --broker mqtt://127.0.0.1\n  marsupial stop dock --broker mqtt://127.0.0.1 --clear',
    )
    .action(stop);
}

async function stop(team: string, flags: Flags): Promise<void> {
  const { WIRE_VERSION } = await import('../links/network/packets.ts');
  const { topicsOf } = await import('../links/network/topics.ts');
  const topics = topicsOf(teamName(team));
  const broker = await reachBroker(flags);
  const reason = (flags.reason ?? 'emergency stop').slice(0, 1000);
  broker.retain(topics.stop, flags.clear ? '' : JSON.stringify({ v: WIRE_VERSION, from: OPERATOR, reason }));
  if (!(await broker.close())) throw new Error('The broker did not confirm it. Try again.');
  print(
    printable(flags.clear ? `The team "${team}" may run again.` : `The broker holds a stop for the team "${team}".`),
  );
}

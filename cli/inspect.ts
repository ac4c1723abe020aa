import type { Command } from 'commander';
import { ActorStage } from '../inspector/server/show-actors.ts';
import { FleetStage } from '../inspector/server/show-fleet.ts';
import { type BrokerFlags, reachBroker, teamName, withBrokerFlags } from './broker-flags.ts';
import { announce, HOST_HELP, OPEN_HELP, parseHost, parsePort } from './inspector.ts';
import { interrupted, printAside, UsageError } from './terminal.ts';

interface Flags extends BrokerFlags {
  readonly port?: number;
  readonly host?: string;
  readonly open?: boolean;
}

export function addInspect(program: Command): void {
  withBrokerFlags(program.command('inspect'))
    .description('show a recording in the inspector, a team on a broker or, with neither, the actors of any XState app')
    .argument('[file.mcap]', 'a recording')
    .option('--team <name>', 'with --broker: the team to show (default: the first that is heard)')
    .option('--port <N>', 'the port to serve the page on (default: 7420, or any if that is taken)', parsePort)
    .option('--host <address>', HOST_HELP, parseHost)
    .option('--open', OPEN_HELP)
    .addHelpText('after', '\nExample:\n  marsupial inspect run.mcap --open')
    .action(inspect);
}

async function inspect(file: string | undefined, flags: Flags): Promise<void> {
  if (file !== undefined && flags.broker !== undefined) throw new UsageError('Give a recording or --broker, not both.');
  const source = await (file !== undefined ? recording(file) : flags.broker === undefined ? actors() : fleet(flags));
  const isOver = interrupted();
  const inspector = await announce(source.feed, { ...flags, ...source });
  if ('onApp' in source)
    printAside(`Waiting for XState apps: createWebSocketInspector({ url: '${inspector.url.replace('http', 'ws')}' })`);
  printAside('Press Ctrl-C to close it.');
  await isOver;
  await inspector.close();
}

function actors() {
  const stage = new ActorStage();
  return { feed: stage.feed, onApp: stage.welcome.bind(stage) };
}

async function fleet(flags: Flags) {
  const team = flags.team === undefined ? undefined : teamName(flags.team);
  return { feed: new FleetStage(await reachBroker(flags), team).feed };
}

async function recording(file: string) {
  const { openRecording } = await import('../recording/read-recording.ts');
  const { feedOfRecording } = await import('../inspector/server/show-recording.ts');
  return { feed: feedOfRecording(await openRecording(file)) };
}

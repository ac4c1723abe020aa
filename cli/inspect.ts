import { extname } from 'node:path';
import { type Command, InvalidArgumentError } from 'commander';
import type { Observable } from 'rxjs';
import type { Address } from '../inspector/groot/client.ts';
import type { Feed } from '../inspector/server/feed.ts';
import type { ServeOptions } from '../inspector/server/serve.ts';
import { ActorStage } from '../inspector/server/show-actors.ts';
import { FleetStage } from '../inspector/server/show-fleet.ts';
import { type BrokerFlags, reachBroker, teamName, withBrokerFlags } from './broker-flags.ts';
import { announce, HOST_HELP, OPEN_HELP, parseHost, parseTcpPort } from './inspector.ts';
import { interrupted, printAside, printable, UsageError } from './terminal.ts';

interface Flags extends BrokerFlags {
  readonly groot?: Address;
  readonly port?: number;
  readonly host?: string;
  readonly open?: boolean;
}

export function addInspect(program: Command): void {
  withBrokerFlags(program.command('inspect'))
    .description(
      'show a recording, a team on a broker, a BehaviorTree.CPP program or, with none, the actors of any XState app',
    )
    .argument('[file]', "a recording, or a .btlog of BehaviorTree.CPP's")
    .option('--groot <host:port>', "the address of a BehaviorTree.CPP program's Groot2Publisher", parseAddress)
    .option('--team <name>', 'with --broker: the team to show (default: the first that is heard)')
    .option('--port <N>', 'the port to serve the page on (default: 7420, or any if that is taken)', parseTcpPort)
    .option('--host <address>', HOST_HELP, parseHost)
    .option('--open', OPEN_HELP)
    .addHelpText(
      'after',
      '\nExamples:\n  marsupial inspect run.mcap --open\n  marsupial inspect --groot localhost:1667',
    )
    .action(inspect);
}

async function inspect(file: string | undefined, flags: Flags): Promise<void> {
  if ([file, flags.broker, flags.groot].filter((given) => given !== undefined).length > 1)
    throw new UsageError('Give only one of a recording, --broker and --groot.');
  const source = await sourceOf(file, flags);
  const isOver = interrupted();
  const inspector = await announce(source.feed, { ...flags, ...source });
  if ('onApp' in source)
    printAside(`Waiting for XState apps: createWebSocketInspector({ url: '${inspector.url.replace('http', 'ws')}' })`);
  printAside('Press Ctrl-C to close it.');
  source.news$?.subscribe((news) => printAside(printable(news)));
  await isOver;
  await source.detach?.();
  await inspector.close();
}

interface Source extends Pick<ServeOptions, 'onApp'> {
  readonly feed: Feed;
  /** Leaves what it watches as it was. */
  detach?(): Promise<void>;
  /** What the terminal tells too, since no page may be open. */
  readonly news$?: Observable<string>;
}

function sourceOf(file: string | undefined, flags: Flags): Source | Promise<Source> {
  if (file !== undefined) return extname(file).toLowerCase() === '.btlog' ? btlog(file) : recording(file);
  if (flags.groot) return groot(flags.groot);
  return flags.broker === undefined ? actors() : fleet(flags);
}

const GROOT_PORT = 1667;

function parseAddress(text: string): Address {
  const [, host, port = GROOT_PORT] = /^(?:tcp:\/\/)?(\[[\da-f:]+\]|[\w.-]+)(?::(\d+))?$/i.exec(text.trim()) ?? [];
  // The publisher also takes the port above.
  if (host && /\D/.test(host) && Number(port) > 0 && Number(port) < 2 ** 16 - 1) return { host, port: Number(port) };
  throw new InvalidArgumentError(`Write a host and a port, such as localhost:${GROOT_PORT}.`);
}

async function groot(address: Address) {
  const zeromq = await import('zeromq').catch(() => {
    throw new UsageError('--groot needs the optional package zeromq. Run "npm install zeromq".');
  });
  const stage = new (await import('../inspector/groot/show-groot.ts')).GrootStage(zeromq, address);
  return { feed: stage.feed, detach: () => stage.close(), news$: stage.news$ };
}

async function btlog(file: string) {
  return { feed: (await import('../inspector/groot/show-btlog.ts')).feedOfBtlog(file) };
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

import type { Command } from 'commander';
import { HOST_HELP, OPEN_HELP, parseHost, parsePort } from './inspect-flags.ts';
import { printAside } from './terminal.ts';

interface Flags {
  readonly port?: number;
  readonly host?: string;
  readonly open?: boolean;
}

export function addInspect(program: Command): void {
  program
    .command('inspect')
    .description('show a recording in the inspector or, with no file, the actors of any XState app')
    .argument('[file.mcap]', 'a recording')
    .option('--port <N>', 'the port to serve the page on (default: 7420, or any if that is taken)', parsePort)
    .option('--host <address>', HOST_HELP, parseHost)
    .option('--open', OPEN_HELP)
    .addHelpText('after', '\nExample:\n  marsupial inspect run.mcap --open')
    .action(inspect);
}

async function inspect(file: string | undefined, flags: Flags): Promise<void> {
  const { announce, interrupted } = await import('./inspector-link.ts');
  const source = file === undefined ? await actors() : await recording(file);
  const isOver = interrupted();
  const inspector = await announce(source.feed, { ...flags, ...source });
  if (file === undefined)
    printAside(`Waiting for XState apps: createWebSocketInspector({ url: '${inspector.url.replace('http', 'ws')}' })`);
  printAside('Press Ctrl-C to close it.');
  await isOver;
  await inspector.close();
}

async function actors() {
  const { ActorStage } = await import('../inspector/server/show-actors.ts');
  const stage = new ActorStage();
  return { feed: stage.feed, onApp: stage.welcome.bind(stage) };
}

async function recording(file: string) {
  const { openRecording } = await import('../recording/read-recording.ts');
  const { feedOfRecording } = await import('../inspector/server/show-recording.ts');
  return { feed: feedOfRecording(await openRecording(file)) };
}

import { existsSync } from 'node:fs';
import { dirname, extname } from 'node:path';
import type { Command } from 'commander';
import { readTextFile } from '../core/files/text-file.ts';
import { shipped } from '../language/shipped.ts';
import { openBrowser, parseTcpPort, refuseAddress } from './inspector.ts';
import { interrupted, paint, print, printAside, UsageError } from './terminal.ts';

export function addEdit(program: Command): void {
  program
    .command('edit')
    .description('edit a mission, a tree or a machine by picture or by text, and try it in simulation')
    .argument('<file>', 'a .yaml, .json or .xml file; one that is not there is made when it is first saved')
    .option('--port <N>', 'the port to serve the page on (default: 7421, or any if that is taken)', parseTcpPort)
    .option('--open', 'open the editor in a browser')
    .addHelpText('after', '\nExample:\n  marsupial edit mission.yaml --open')
    .action(edit);
}

async function edit(file: string, { port, open }: { port?: number; open?: boolean }): Promise<void> {
  const { EDITED_EXTENSIONS } = await import('../editor/server/own-files.ts');
  const original = shipped('mission').get(file);
  if (original) throw new UsageError(`${file} is a shipped mission. Edit a copy of ${original}.`);
  if (!EDITED_EXTENSIONS.includes(extname(file).toLowerCase()))
    throw new UsageError(`The editor opens files that end in ${EDITED_EXTENSIONS.join(', ')}. Name one.`);
  if (!existsSync(dirname(file))) throw new UsageError(`There is no folder ${dirname(file)}. Check the path.`);
  if (existsSync(file)) readTextFile(file);

  const { serveEditor } = await import('../editor/server/serve.ts');
  const isOver = interrupted();
  const editor = await serveEditor(file, { port, token: process.env.MARSUPIAL_TOKEN }).catch(refuseAddress('editor'));
  print(`Editor: ${paint(['bold', 'cyan'], editor.url)}`);
  printAside('Press Ctrl-C to close it.');
  if (open) openBrowser(editor.url);
  await isOver;
  await editor.close();
}

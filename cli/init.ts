import type { Command } from 'commander';
import { print, printable } from './terminal.ts';

export function addInit(program: Command): void {
  program
    .command('init')
    .description('make a project with a robot, a world, a mission, a skill and a test')
    .argument('<folder>', 'a new folder, or one that has none of these files yet')
    .addHelpText('after', '\nExample:\n  marsupial init my-robot')
    .action(init);
}

async function init(folder: string): Promise<void> {
  const { createProject } = await import('./new-project.ts');
  const files = createProject(folder);
  print(`Made a project in ${printable(folder)}:`);
  for (const file of files) print(`  ${file}`);
  print(`\nIn that folder:\n  npm install\n  npm start    runs the mission\n  npm test     tests it`);
}

import type { Command } from 'commander';
import { print, reserveOutput } from './terminal.ts';

export function addSchema(program: Command): void {
  program
    .command('schema')
    .description("print a mission's JSON Schema, with its own skills and subtrees, for an editor's completion")
    .argument('<mission>', 'a mission file')
    .addHelpText('after', '\nExample:\n  marsupial schema mission.yaml > mission.schema.json')
    .action(schema);
}

async function schema(file: string): Promise<void> {
  reserveOutput();
  const { openMission } = await import('../language/load-mission.ts');
  const { missionSchema } = await import('../language/reference/json-schema.ts');
  print(JSON.stringify(missionSchema((await openMission(file)).library), null, 1));
}

import type { Command } from 'commander';
import { openMission } from '../language/load-mission.ts';
import { missionSchema } from '../language/reference/json-schema.ts';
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
  print(JSON.stringify(missionSchema((await openMission(file)).library), null, 1));
}

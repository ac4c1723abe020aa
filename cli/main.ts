#!/usr/bin/env node
import { createProgram, report } from './program.ts';
import { exitWhenPrinted } from './terminal.ts';

// A reader that goes away, as `head` does, must not end a mission.
for (const stream of [process.stdout, process.stderr]) stream.on('error', () => undefined);

try {
  await (await createProgram(process.argv[2])).parseAsync();
} catch (error) {
  process.exitCode = report(error);
}
// A user's module may have left a timer or a socket open.
exitWhenPrinted();

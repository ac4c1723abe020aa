import type { Command } from 'commander';
import { readManifest } from '../language/shipped.ts';
import { type ReplayResult, replayRecording } from '../verify/replay.ts';
import { assignment, type MissionFlags } from './mission-flags.ts';
import { counted, FAILED, paint, print, printable, printJson, reserveOutput } from './terminal.ts';

interface Flags extends Pick<MissionFlags, 'set' | 'json'> {
  readonly mission?: string;
}

export function addReplay(program: Command): void {
  program
    .command('replay')
    .description("run a mission's logic again on a recording's inputs, and name the first difference")
    .argument('<file.mcap>', 'a recording, made by "run --record" or kept by a run on a rig')
    .option('--mission <file>', 'the mission to run, if it is not where the recording says')
    .option('--set <name=value>', 'try another value for a param; repeatable', assignment)
    .option('--json', 'print only the result, as JSON')
    .addHelpText('after', '\nExample:\n  marsupial run dock --record dock.mcap\n  marsupial replay dock.mcap')
    .action(replay);
}

async function replay(path: string, { mission, set, json }: Flags): Promise<void> {
  if (json) reserveOutput();
  const result = await replayRecording(path, { mission, set });
  if (json) printJson(result);
  else printReplay(result);
  if (!result.identical || result.broken) process.exitCode = FAILED;
}

function printReplay(result: ReplayResult): void {
  const { firstDifference, changedFiles, complete, seconds, compared, mission, recordedBy, from } = result;
  const { version } = readManifest();
  print(paint('dim', printable(`replaying ${mission}`)));
  for (const file of changedFiles) print(`${paint('yellow', 'changed:')} ${printable(file)}`);
  if (recordedBy !== version) print(`${paint('yellow', 'changed:')} Marsupial, ${printable(recordedBy)} to ${version}`);
  if (from !== undefined)
    print(
      `from a checkpoint at ${from.toFixed(1)} s: skills that were under way start again, and only steps are compared`,
    );
  if (firstDifference) print(`${paint(['bold', 'red'], 'different:')} ${printable(firstDifference.message)}`);
  else {
    const extent = `${counted(compared, 'event')} in ${(seconds - (from ?? 0)).toFixed(1)} s`;
    print(
      `${paint(['bold', 'green'], from === undefined ? 'identical:' : 'the same steps:')} ${extent}${complete ? '' : ', where the recording is cut off'}`,
    );
  }
  if (result.broken) print(`${paint(['bold', 'red'], 'failure:')} ${printable(result.broken)}`);
}

import type { Command } from 'commander';
import { localiseLog } from '../algorithms/localisation/localise-log.ts';
import { cellAt } from '../algorithms/planning/occupancy.ts';
import type { Pose } from '../core/values/pose.ts';
import { readRosMapFile } from '../language/maps/ros-map.ts';
import { type LogFlags, readRecords, readScans, withLogFlags } from './laser-log.ts';
import { parsePose } from './mission-flags.ts';
import { writeFile } from './outputs.ts';
import { counted, print, printable, printJson, printWarning, UsageError } from './terminal.ts';

export function addLocalise(program: Command): void {
  const command = program
    .command('localise')
    .description('work out poses on a known map, from a CARMEN laser log or a recording')
    .argument('<log>', 'the log, which may be gzipped, or the recording')
    .requiredOption('--map <map.yaml>', "a ROS map's YAML")
    .option(
      '--start <x,y,heading>',
      'roughly where the first scan was taken, in metres and radians; without it, it finds itself',
      parsePose,
    )
    .option('--out <poses.csv>', 'write the poses here, instead of to standard output');
  withLogFlags(command)
    .option('--json', 'print a summary as JSON')
    .addHelpText(
      'after',
      '\nExamples:\n  marsupial localise office.log.gz --map office.yaml --out poses.csv\n  marsupial localise round.mcap --map office.yaml --start 1.2,4,90deg --out poses.csv',
    )
    .action(localise);
}

interface LocaliseFlags extends LogFlags {
  readonly map: string;
  readonly start?: Pose;
  readonly out?: string;
  readonly json?: boolean;
}

async function localise(file: string, flags: LocaliseFlags): Promise<void> {
  const { map, start, out } = flags;
  const grid = readRosMapFile(map);
  if (start && !cellAt(grid, start))
    throw new UsageError(`--start is off the map. Give metres in the frame of ${map}, or leave it out.`);
  const results = localiseLog(await readScans(file, readRecords(file), flags), grid, start);
  const rows = results.map(({ pose: { x, y, heading }, lost }, index) => [index, x, y, heading, lost].join(','));
  const csv = ['index,x,y,heading,lost', ...rows].join('\n');
  if (out) writeFile(out, `${csv}\n`);

  const lost = results.filter((result) => result.lost).length;
  if (lost > results.length / 2)
    printWarning('It was lost at most scans. Check that the map is of this building, and --sweep.');
  if (flags.json) printJson({ scans: results.length, lost, out });
  else print(out ? printable(`${counted(results.length, 'scan')}, ${lost} lost. Wrote ${out}.`) : csv);
}

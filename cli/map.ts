import { type Command, InvalidArgumentError } from 'commander';
import type { MapFlags } from './mapping.ts';

export function addMap(program: Command): void {
  program
    .command('map')
    .description('work out poses, and draw a map, from a CARMEN laser log or a 2-D g2o pose graph')
    .argument('<file>', 'the log or the graph, which may be gzipped')
    .option('--out <poses.csv>', 'write the poses here, instead of to standard output')
    .option('--picture <map.png>', 'draw the map here; by default, beside --out')
    .option(
      '--method <name>',
      'for a log: surfaces (the default), published or odometry; for a graph: M1 to M5 (the default)',
    )
    .option('--sweep <degrees>', "the angle that a FLASER line's beams span, if not 180", parseSweep)
    .option('--json', 'print a summary as JSON')
    .addHelpText(
      'after',
      '\nExamples:\n  marsupial map office.log.gz --out poses.csv\n  marsupial map intel.g2o --method M3 --out poses.csv',
    )
    .action(async (file: string, flags: MapFlags) => (await import('./mapping.ts')).map(file, flags));
}

function parseSweep(text: string): number {
  const degrees = Number(text.replace(/deg$|°$/i, ''));
  if (!(degrees >= 10 && degrees <= 360)) throw new InvalidArgumentError('Write degrees from 10 to 360, such as 240.');
  return degrees;
}

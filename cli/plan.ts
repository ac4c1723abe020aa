import { type Command, InvalidArgumentError, Option } from 'commander';
import { length } from '../core/values/quantities.ts';
import type { PlanFlags } from './planning.ts';
import { parsePoint } from './point-flag.ts';

export function addPlan(program: Command): void {
  program
    .command('plan')
    .description('find the shortest way on a Moving AI or ROS map')
    .argument('<map>', "a Moving AI .map, or a ROS map's .yaml")
    .option(
      '--from <x,y>',
      'the start: metres on a ROS map; column and row from the top on a Moving AI map',
      parsePoint,
    )
    .option('--to <x,y>', 'the goal', parsePoint)
    .addOption(
      new Option('--scenarios <file>', 'plan every scenario of a Moving AI .scen').conflicts([
        'from',
        'to',
        'out',
        'smooth',
      ]),
    )
    .option('--radius <length>', 'how far the way keeps from obstacles', parseLength, 0)
    .option('--margin <length>', 'how much more it keeps where there is room, which smoothing may use', parseLength, 0)
    .option('--smooth', 'straighten the way, and round its corners into arcs')
    .addOption(
      new Option('--planner <name>', 'the shortest way, or the published search')
        .choices(['a-star', 'depth-first'])
        .default('a-star'),
    )
    .addOption(
      new Option('--unknown <as>', "what a ROS map's unknown cells count as")
        .choices(['blocked', 'free'])
        .default('blocked'),
    )
    .option('--out <file.png>', 'draw the map and the way')
    .option('--json', 'print the result as JSON')
    .addHelpText(
      'after',
      '\nExamples:\n  marsupial plan depot.yaml --from 2,2 --to 28,13 --radius 30cm --margin 15cm --smooth --out way.png\n  marsupial plan arena.map --scenarios arena.map.scen --json',
    )
    .action(async (map: string, flags: PlanFlags) => (await import('./planning.ts')).plan(map, flags));
}

function parseLength(text: string): number {
  const { data } = length.nonnegative().safeParse(text);
  if (data === undefined) throw new InvalidArgumentError('Write a length that is not negative, such as 30cm.');
  return data;
}

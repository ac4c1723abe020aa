import { extname } from 'node:path';
import { type Command, InvalidArgumentError, Option } from 'commander';
import { pathLength, pointsAlong } from '../algorithms/geometry/path.ts';
import type { Point } from '../algorithms/geometry/pose.ts';
import { Clearance } from '../algorithms/planning/clearance.ts';
import { drawRoute } from '../algorithms/planning/draw-route.ts';
import { type Cell, cellAt, toWorld } from '../algorithms/planning/occupancy.ts';
import {
  findGridPath,
  inflate,
  PLANNERS,
  type PlanRequest,
  reachFor,
  smoothPath,
} from '../algorithms/planning/route.ts';
import { gridPathLength } from '../algorithms/planning/search-grid.ts';
import { InputError, startOf } from '../core/files/problem.ts';
import { readTextFile } from '../core/files/text-file.ts';
import { parseYaml } from '../core/files/yaml.ts';
import type { OccupancyGrid } from '../core/kernel/floor-map.ts';
import { length } from '../core/values/quantities.ts';
import { isMovingAiMap, readMovingAiMap, readScenarios } from '../language/maps/moving-ai.ts';
import { imageFileOf, isRosMap, readRosMap } from '../language/maps/ros-map.ts';
import { identityOf } from '../runtime/output-files.ts';
import { parsePoint } from './mission-flags.ts';
import { PICTURE_MARKS, writeFile } from './outputs.ts';
import { counted, FAILED, print, printJson, UsageError } from './terminal.ts';

const ONE_ROUTE_FLAGS = ['from', 'to', 'out', 'smooth'];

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
    .addOption(new Option('--scenarios <file>', 'plan every scenario of a Moving AI .scen').conflicts(ONE_ROUTE_FLAGS))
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
    .action(plan);
}

function parseLength(text: string): number {
  const { data } = length.nonnegative().safeParse(text);
  if (data === undefined) throw new InvalidArgumentError('Write a length that is not negative, such as 30cm.');
  return data;
}

interface PlanFlags
  extends Partial<Pick<PlanRequest, 'from' | 'to'>>,
    Pick<PlanRequest, 'radius' | 'margin' | 'planner'> {
  readonly scenarios?: string;
  readonly smooth?: boolean;
  readonly unknown: 'blocked' | 'free';
  readonly out?: string;
  readonly json?: boolean;
}

interface Floor {
  readonly grid: OccupancyGrid;
  readonly clearance: Clearance;
  /** A Moving AI map counts in cells, and from the top. */
  readonly isTopDown: boolean;
}

/** Cells. A wider robot is a slip of units, and measuring for it would take long. */
const WIDEST = 500;
/** Sums of cells' sides are printed without their rounding. */
const tidy = (value: number): number => Number(value.toFixed(9));
const tidyPoint = ({ x, y }: Point): Point => ({ x: tidy(x), y: tidy(y) });

function plan(file: string, flags: PlanFlags): void {
  const { from, to, scenarios, out, radius, margin } = flags;
  if (scenarios === undefined && !(from && to)) throw new UsageError('Give both --from and --to, or else --scenarios.');
  if (out !== undefined && extname(out).toLowerCase() !== '.png')
    throw new UsageError(`It draws a PNG. End ${out} in .png.`);
  const { grid, isTopDown, image = file } = readMap(file);
  if (out !== undefined && identityOf(out) === identityOf(image))
    throw new UsageError(`${out} is the map's own image, and would be overwritten. Give --out another name.`);
  if (radius + margin > WIDEST * grid.resolution)
    throw new UsageError(
      `--radius and --margin come to over ${WIDEST} cells of this map. Write their units, as in 30cm.`,
    );
  const floor = { grid, isTopDown, clearance: Clearance.of(grid, reachFor(flags, grid.resolution), flags.unknown) };
  if (from && to) planOne(floor, { ...flags, from, to });
  else planScenarios(floor, scenarios as string, flags);
}

function readMap(file: string): Omit<Floor, 'clearance'> & { readonly image?: string } {
  const refuse = (cause: string): InputError => InputError.at(startOf(file), cause);
  if (/\.(pgm|png)$/i.test(file))
    throw refuse('An image does not say how large its cells are. Give the YAML file that goes with it.');
  const text = readTextFile(file);
  if (isMovingAiMap(text)) return { grid: readMovingAiMap(text, file), isTopDown: true };
  const datum = /\.(map|scen)$/i.test(file) ? undefined : parseYaml(text, file);
  if (datum && isRosMap(datum)) return { grid: readRosMap(datum), isTopDown: false, image: imageFileOf(datum) };
  throw refuse(
    'This is no map. Give a Moving AI map, which starts with "type octile", or the YAML of a ROS map, which has "image".',
  );
}

function planOne(floor: Floor, request: PlanFlags & PlanRequest): void {
  const { grid, clearance, isTopDown } = floor;
  const { from, to, radius, out } = request;
  const cramped = (['from', 'to'] as const).flatMap((flag) => {
    const room = clearance.ofCell(cellOf(grid, flag, request[flag]));
    return room > 0 && room < Math.fround(radius)
      ? `the ${flag === 'from' ? 'start' : 'goal'} is only ${room.toFixed(2)} from an obstacle, which is less than --radius`
      : [];
  });
  const way = cramped[0] ?? findGridPath(clearance, request);
  const cells = typeof way === 'string' ? [] : way.cells;
  const segments = request.smooth && typeof way !== 'string' ? smoothPath(clearance, request, way) : undefined;
  const points = segments ? pointsAlong(segments, grid.resolution) : cells.map((cell) => toWorld(grid, cell));
  const path = points.map(tidyPoint);
  const length = tidy(segments ? pathLength(segments) : gridPathLength(cells) * grid.resolution);
  if (out !== undefined)
    writeFile(out, drawRoute({ ...floor, radius, from, to, route: path }).toPng(PICTURE_MARKS.plan));

  if (typeof way === 'string') process.exitCode = FAILED;
  if (request.json)
    printJson(typeof way === 'string' ? { length: null, path, reason: way } : { length, path, segments });
  else if (typeof way === 'string') print(`No way: ${way}.`);
  else {
    const arcs = segments?.filter(({ curvature }) => curvature !== 0).length ?? 0;
    const parts = segments
      ? `${counted(segments.length - arcs, 'line')} and ${counted(arcs, 'arc')}`
      : counted(cells.length - 1, 'step');
    print(`${length.toFixed(3)} ${isTopDown ? 'cells' : 'm'} long, in ${parts}.`);
  }
}

function cellOf(grid: OccupancyGrid, flag: string, point: Point): Cell {
  const cell = cellAt(grid, point);
  if (cell) return cell;
  const corners = [
    { column: 0, row: 0 },
    { column: grid.width - 1, row: grid.height - 1 },
  ].map((corner) => tidyPoint(toWorld(grid, corner)));
  throw new UsageError(
    `--${flag} ${point.x},${point.y} is off the map, which runs from ${corners.map(({ x, y }) => `${x},${y}`).join(' to ')}.`,
  );
}

function planScenarios({ grid, clearance, isTopDown }: Floor, file: string, flags: PlanFlags): void {
  if (!isTopDown) throw new UsageError('Scenarios go with a Moving AI map. On a ROS map, give --from and --to.');
  const scenarios = readScenarios(readTextFile(file), file, grid);
  const search = PLANNERS[flags.planner](inflate(clearance, flags.radius + flags.margin));
  const lengths = scenarios.map(({ from, to }) => {
    const way = search(from, to);
    return way ? tidy(gridPathLength(way)) : null;
  });
  const lost = lengths.filter((length) => length === null).length;
  const asGiven = scenarios.filter(
    ({ length, precision }, index) => Math.abs((lengths[index] ?? Number.NaN) - length) <= precision,
  );
  if (lost > 0) process.exitCode = FAILED;
  if (flags.json) printJson({ lengths });
  else
    print(
      `${counted(scenarios.length, 'scenario')}: ${asGiven.length} with the length that the file gives, ${scenarios.length - asGiven.length - lost} with another, and ${lost} with no way.`,
    );
}

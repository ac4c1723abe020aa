import { type Command, InvalidArgumentError } from 'commander';
import { drawGraph, drawScans, type FloorPlan } from '../algorithms/drawing/floor-plan.ts';
import { wrapAngle } from '../algorithms/geometry/angles.ts';
import { compose, relativeTo } from '../algorithms/geometry/pose.ts';
import { closeLoops } from '../algorithms/mapping/loop-closure.ts';
import { geometryAround, occupancyOf, type Sweep, sweepsOf } from '../algorithms/mapping/occupancy-mapping.ts';
import { MOST_CELLS } from '../algorithms/planning/occupancy.ts';
import { chi2Of } from '../algorithms/pose-graph/graph.ts';
import { METHODS, type Method } from '../algorithms/pose-graph/methods.ts';
import { type LoggedScan, MATCHERS, trackLog } from '../algorithms/scan-matching/matchers.ts';
import { InputError, startOf } from '../core/files/problem.ts';
import type { OccupancyGrid } from '../core/kernel/floor-map.ts';
import { matchName } from '../core/values/names.ts';
import type { Pose } from '../core/values/pose.ts';
import { length } from '../core/values/quantities.ts';
import { isScanRecord } from '../language/mapping/carmen.ts';
import { isGraphRecord, readG2o } from '../language/mapping/g2o.ts';
import type { TextRecord } from '../language/mapping/record.ts';
import { imageBeside, rosMapOf } from '../language/maps/write-ros-map.ts';
import { type LogFlags, readRecords, readScans, withLogFlags } from './laser-log.ts';
import { parsePose } from './mission-flags.ts';
import { PICTURE_MARKS, pictureOf, writeFile } from './outputs.ts';
import { counted, print, printable, printJson, printWarning, UsageError } from './terminal.ts';

export function addMap(program: Command): void {
  const command = program
    .command('map')
    .description('work out poses and a map from a CARMEN laser log, a recording or a 2-D g2o pose graph')
    .argument('<file>', 'the recording, or the log or the graph, which may be gzipped')
    .option('--out <poses.csv>', 'write the poses here, instead of to standard output')
    .option('--picture <map.png>', 'draw the map and the path here; by default, beside --out')
    .option('--map <map.yaml>', "write a ROS map, for a mission's map: this file, and a PGM beside it")
    .option('--resolution <length>', "the side of the ROS map's cells (default: 5cm)", parseResolution)
    .option('--start <x,y,heading>', "the first scan's pose, which sets the frame (default: its odometry)", parsePose)
    .option(
      '--method <name>',
      'for scans: surfaces (the default), published or odometry; for a graph: M1 to M5 (the default)',
    )
    .option('--no-loops', 'close no loops, which only surfaces does');
  withLogFlags(command)
    .option('--json', 'print a summary as JSON')
    .addHelpText(
      'after',
      '\nExamples:\n  marsupial map round.mcap --map office.yaml\n  marsupial map office.log.gz --out poses.csv\n  marsupial map intel.g2o --method M3 --out poses.csv',
    )
    .action(map);
}

function parseResolution(text: string): number {
  const { data = 0 } = length.safeParse(text);
  if (data < 0.01 || data > 0.5) throw new InvalidArgumentError('Write a length from 1cm to 50cm.');
  return data;
}

interface MapFlags extends LogFlags {
  readonly out?: string;
  readonly picture?: string;
  readonly map?: string;
  readonly resolution?: number;
  readonly start?: Pose;
  readonly method?: string;
  readonly loops: boolean;
  readonly json?: boolean;
}

/** The flags that mean nothing for a graph. */
const SCAN_FLAGS = ['sweep', 'lidar', 'map', 'resolution', 'start'] as const;
/** Metres. */
const USUAL_RESOLUTION = 0.05;

interface Mapped {
  readonly poses: readonly Pose[];
  /** What each row is called, if not by its place. */
  readonly ids?: readonly number[];
  readonly facts: object;
  readonly sentence: string;
  readonly grid?: OccupancyGrid | undefined;
  draw(): FloorPlan;
}

async function map(file: string, flags: MapFlags): Promise<void> {
  const [out, picture] = [flags.out, pictureOf(flags)];
  if (picture && !/\.png$/i.test(picture)) throw new UsageError(`The picture is a PNG. End ${picture} in .png.`);
  if (flags.map && !/\.ya?ml$/i.test(flags.map))
    throw new UsageError(`A ROS map is named by its YAML. End ${flags.map} in .yaml.`);
  const records = readRecords(file);
  if (records && !records.some((record) => isGraphRecord(record) || isScanRecord(record))) {
    const fix = 'Give a CARMEN log with FLASER or ROBOTLASER1 lines, a recording, or a g2o file with EDGE_SE2 lines.';
    throw InputError.at(startOf(file), `This file has no scans and no graph. ${fix}`);
  }
  const { poses, ids, facts, sentence, grid, draw } = records?.some(isGraphRecord)
    ? mapGraph(records, flags, file)
    : mapScans(await readScans(file, records, flags), flags);
  const rows = poses.map(({ x, y, heading }, index) => [ids?.[index] ?? index, x, y, wrapAngle(heading)].join(','));
  const csv = ['index,x,y,heading', ...rows].join('\n');
  if (out) writeFile(out, `${csv}\n`);
  const plan = picture ? draw() : undefined;
  if (picture && plan) writeFile(picture, plan.picture.toPng(PICTURE_MARKS.map));
  if (flags.map && grid) {
    const { yaml, image } = rosMapOf(grid, flags.map);
    writeFile(imageBeside(flags.map), image);
    writeFile(flags.map, yaml);
  }

  const written = [out, picture, flags.map, flags.map && imageBeside(flags.map)].filter(Boolean);
  if (flags.json) printJson({ ...facts, out, picture, map: flags.map, resolution: plan?.resolution });
  else if (!out && !flags.map) print(csv);
  else print(printable(`${sentence} Wrote ${written.join(', ').replace(/, (?!.*, )/, ' and ')}.`));
}

function mapScans(log: readonly LoggedScan[], flags: MapFlags): Mapped {
  const method = methodAmong([...MATCHERS, 'odometry'], flags.method ?? 'surfaces', 'log');
  const scans = log.map(({ scan }) => scan);
  const { poses: path, matched } = trackLog(log, method);
  if (method !== 'odometry' && matched < (log.length - 1) / 2)
    printWarning('Most scans fitted no earlier one, so these poses are mostly odometry. Check the units and --sweep.');
  const { start } = flags;
  const tracked = start ? path.map((pose) => compose(start, relativeTo(path[0] ?? pose, pose))) : path;
  const { poses, loops } =
    flags.loops && method === 'surfaces' ? closeLoops(scans, tracked) : { poses: tracked, loops: 0 };
  return {
    poses,
    facts: { kind: 'log', method, scans: log.length, matched, loops },
    sentence: `${counted(log.length, 'scan')}, ${matched} matched, ${counted(loops, 'loop closure')}.`,
    grid: flags.map ? gridOf(sweepsOf(scans, poses), flags.resolution ?? USUAL_RESOLUTION) : undefined,
    draw: () => drawScans(scans, poses),
  };
}

function gridOf(sweeps: readonly Sweep[], resolution: number): OccupancyGrid {
  const geometry = geometryAround(sweeps, resolution);
  if (geometry.width * geometry.height <= MOST_CELLS) return occupancyOf(sweeps, geometry);
  throw new UsageError(`This map would have over ${MOST_CELLS} cells. Give a coarser --resolution.`);
}

function mapGraph(records: readonly TextRecord[], flags: MapFlags, file: string): Mapped {
  const method = methodAmong(Object.keys(METHODS) as Method[], flags.method ?? 'M5', 'graph');
  const idle = SCAN_FLAGS.find((flag) => flags[flag]);
  if (idle) throw new UsageError(`--${idle} is for laser logs, and this is a graph. Leave it out.`);
  const { graph, ids } = readG2o(records);
  let poses: readonly Pose[];
  try {
    poses = METHODS[method](graph);
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    throw InputError.at(startOf(file), `${error.message} Remove some loops, or use --method M3.`);
  }
  const chi2 = chi2Of(graph, poses);
  return {
    poses,
    ids,
    facts: { kind: 'graph', method, vertices: ids.length, edges: graph.edges.length, chi2 },
    sentence: `${counted(ids.length, 'pose')} from ${counted(graph.edges.length, 'edge')} by ${method}, with chi2 ${chi2.toFixed(3)}.`,
    draw: () => drawGraph(graph.edges, poses),
  };
}

function methodAmong<Name extends string>(names: readonly Name[], asked: string, kind: string): Name {
  const name = matchName(asked, names);
  if (name) return name as Name;
  throw new UsageError(`A ${kind} has no --method "${asked}". Choose one of: ${names.join(', ')}.`);
}

import { type Command, InvalidArgumentError } from 'commander';
import { drawGraph, drawScans, type FloorPlan } from '../algorithms/drawing/floor-plan.ts';
import { toRadians, wrapAngle } from '../algorithms/geometry/angles.ts';
import { chi2Of } from '../algorithms/pose-graph/graph.ts';
import { METHODS, type Method } from '../algorithms/pose-graph/methods.ts';
import { MATCHERS, trackLog } from '../algorithms/scan-matching/matchers.ts';
import { InputError, Problems, startOf } from '../core/files/problem.ts';
import { readDataFile } from '../core/files/text-file.ts';
import { matchName } from '../core/values/names.ts';
import type { Pose } from '../core/values/pose.ts';
import { isScanRecord, readCarmen } from '../language/mapping/carmen.ts';
import { isGraphRecord, readG2o } from '../language/mapping/g2o.ts';
import { recordsOf, type TextRecord } from '../language/mapping/record.ts';
import { PICTURE_MARKS, pictureOf, writeFile } from './outputs.ts';
import { counted, print, printable, printJson, printProblems, printWarning, UsageError } from './terminal.ts';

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
    .action(map);
}

function parseSweep(text: string): number {
  const degrees = Number(text.replace(/deg$|°$/i, ''));
  if (!(degrees >= 10 && degrees <= 360)) throw new InvalidArgumentError('Write degrees from 10 to 360, such as 240.');
  return degrees;
}

interface MapFlags {
  readonly out?: string;
  readonly picture?: string;
  readonly method?: string;
  /** Degrees. */
  readonly sweep?: number;
  readonly json?: boolean;
}

interface Mapped {
  readonly poses: readonly Pose[];
  /** What each row is called, if not by its place. */
  readonly ids?: readonly number[];
  readonly facts: object;
  readonly sentence: string;
  draw(): FloorPlan;
}

function map(file: string, flags: MapFlags): void {
  const [out, picture] = [flags.out, pictureOf(flags)];
  if (picture && !/\.png$/i.test(picture)) throw new UsageError(`The picture is a PNG. End ${picture} in .png.`);
  const records = recordsOf(file, readDataFile(file));
  const mapFile = records.some(isGraphRecord) ? mapGraph : records.some(isScanRecord) && mapLog;
  if (!mapFile) {
    const fix = 'Give a CARMEN log with FLASER or ROBOTLASER1 lines, or a g2o file with EDGE_SE2 lines.';
    throw InputError.at(startOf(file), `This file has no scans and no graph. ${fix}`);
  }
  const { poses, ids, facts, sentence, draw } = mapFile(records, flags, file);
  const rows = poses.map(({ x, y, heading }, index) => [ids?.[index] ?? index, x, y, wrapAngle(heading)].join(','));
  const csv = ['index,x,y,heading', ...rows].join('\n');
  if (out) writeFile(out, `${csv}\n`);
  const plan = picture ? draw() : undefined;
  if (picture && plan) writeFile(picture, plan.picture.toPng(PICTURE_MARKS.map));

  if (flags.json) printJson({ ...facts, out, picture, resolution: plan?.resolution });
  else if (!out) print(csv);
  else print(printable(`${sentence} Wrote ${[out, picture].filter(Boolean).join(' and ')}.`));
}

function mapLog(records: readonly TextRecord[], flags: MapFlags): Mapped {
  const method = methodAmong([...MATCHERS, 'odometry'], flags.method ?? 'surfaces', 'log');
  const problems = new Problems();
  const log = readCarmen(records, problems, flags.sweep && toRadians(flags.sweep));
  printProblems(problems.all);
  const { poses, matched } = trackLog(log, method);
  if (method !== 'odometry' && matched < (log.length - 1) / 2)
    printWarning('Most scans fitted no earlier one, so these poses are mostly odometry. Check the units and --sweep.');
  return {
    poses,
    facts: { kind: 'log', method, scans: log.length, matched },
    sentence: `${counted(log.length, 'scan')}, ${matched} matched.`,
    draw: () =>
      drawScans(
        log.map(({ scan }) => scan),
        poses,
      ),
  };
}

function mapGraph(records: readonly TextRecord[], flags: MapFlags, file: string): Mapped {
  const method = methodAmong(Object.keys(METHODS) as Method[], flags.method ?? 'M5', 'graph');
  if (flags.sweep) throw new UsageError('--sweep is for laser logs, and this is a graph. Leave it out.');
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

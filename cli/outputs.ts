import { existsSync, statSync, writeFileSync } from 'node:fs';
import { format, parse } from 'node:path';
import type { Command } from 'commander';
import { messageOf } from '../core/files/problem.ts';
import { imageBeside, ROS_MAP_MARK } from '../language/maps/write-ros-map.ts';
import { checkOutputs, type Output, outputsOfRun } from '../runtime/output-files.ts';
import { UsageError } from './terminal.ts';

type Flags = Readonly<Record<string, string | undefined>>;

/** What each command writes into its PNG, by which it knows its own picture from a user's. */
export const PICTURE_MARKS = { map: 'marsupial map', plan: 'marsupial plan' } as const;
const INPUT_FLAGS = ['rig', 'ca', 'cert', 'key', 'scenarios'];

/** How an earlier output of each kind starts. Those can be made again, so they may be replaced. */
const KINDS = {
  'a trace': /^t,body,x,y,z,heading\n/,
  'a table of poses that "map" wrote': /^index,x,y,heading\n/,
  'a table of poses that "localise" wrote': /^index,x,y,heading,lost\n/,
  'a ROS map that "map" drew': new RegExp(`^(P5\n)?${ROS_MAP_MARK}\n`),
  'a picture that "map" drew': new RegExp(`^\x89PNG.*tEXtSoftware\0${PICTURE_MARKS.map}`, 's'),
  'a picture that "plan" drew (it may be the map\'s own image)': new RegExp(
    `^\x89PNG.*tEXtSoftware\0${PICTURE_MARKS.plan}`,
    's',
  ),
  'a diagram that "draw" drew':
    /^(<svg xmlns="[^"]*" class="diagram" |flowchart TB\n {2}(subgraph )?p0|stateDiagram-v2\n.*\bstate "[^"]*" as s\d)/s,
  'a board that "calibrate" drew': /^(<svg [^>]*class="|\x89PNG.*tEXtSoftware\0)marsupial calibrate/s,
  'a tag that "tags" drew': /^(<svg [^>]*class="|\x89PNG.*tEXtSoftware\0)marsupial tags/s,
  'a JUnit report of trials': /^<\?xml[^>]*>\n<testsuites .*name="seed \d/s,
  'a report of trials': /^<!doctype html>\n.*Simulated trials/s,
} as const;

function output(flag: string, path: string | undefined, kind: keyof typeof KINDS): Output[] {
  return path ? [{ flag, path, kind, accepts: (start) => KINDS[kind].test(start) }] : [];
}

/** Every file that a flag names for writing. `init` and `verify --test` replace nothing, and see to that themselves. */
const OUTPUTS: Readonly<Record<string, (flags: Flags) => Output[]>> = {
  run: (flags) => [...output('--trace', flags.trace, 'a trace'), ...outputsOfRun(flags, '--')],
  world: ({ trace }) => output('--trace', trace, 'a trace'),
  trials: ({ junit, html }) => [
    ...output('--junit', junit, 'a JUnit report of trials'),
    ...output('--html', html, 'a report of trials'),
  ],
  map: (flags) => [
    ...output('--out', flags.out, 'a table of poses that "map" wrote'),
    ...output('--picture', pictureOf(flags), 'a picture that "map" drew'),
    ...output('--map', flags.map, 'a ROS map that "map" drew'),
    ...output('--map', flags.map && imageBeside(flags.map), 'a ROS map that "map" drew'),
  ],
  localise: ({ out }) => output('--out', out, 'a table of poses that "localise" wrote'),
  plan: ({ out }) => output('--out', out, 'a picture that "plan" drew (it may be the map\'s own image)'),
  draw: ({ out }) => output('--out', out, 'a diagram that "draw" drew'),
  tags: ({ draw }) => output('--draw', draw, 'a tag that "tags" drew'),
  camera: ({ draw }) => output('--draw', draw, 'a board that "calibrate" drew'),
};

/** Refuses a command that would destroy a file, before it opens anything. */
export function checkFlags(command: Command): void {
  const flags: Flags = command.opts();
  const inputs = [...command.args, ...INPUT_FLAGS.flatMap((flag) => flags[flag] ?? [])];
  checkOutputs(OUTPUTS[command.name()]?.(flags) ?? [], inputs);
}

/** Where `map` draws. A device such as /dev/stdout has no place beside it. */
export function pictureOf({ out, picture }: { readonly out?: string; readonly picture?: string }): string | undefined {
  if (picture !== undefined || !out || (existsSync(out) && !statSync(out).isFile())) return picture;
  return format({ ...parse(out), base: '', ext: '.png' });
}

/** Writes a file that a flag has named. If that fails, the flag is at fault. */
export function writeFile(path: string, content: string | Uint8Array): void {
  try {
    writeFileSync(path, content);
  } catch (error) {
    throw new UsageError(`${path} cannot be written: ${messageOf(error)}. Check the folder.`);
  }
}

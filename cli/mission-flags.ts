import { type Command, InvalidArgumentError } from 'commander';
import type { Point } from '../algorithms/geometry/pose.ts';
import type { Pose } from '../core/values/pose.ts';
import { angle, length } from '../core/values/quantities.ts';
import type { Setup } from '../verify/setup.ts';
import { parseStub } from '../verify/stubs.ts';
import { UsageError } from './terminal.ts';

/** The flags that `run` and `trials` share. */
export interface MissionFlags {
  readonly seed?: number;
  readonly set?: Readonly<Record<string, string>>;
  readonly errors?: readonly string[];
  /** A bare `--stub` is an empty text. */
  readonly stub?: readonly string[];
  readonly ticks?: number;
  readonly tree?: string;
  readonly nav2?: Setup['nav2'];
  readonly json?: boolean;
}

export function wholeNumber(least: number, most = Number.MAX_SAFE_INTEGER): (text: string) => number {
  return (text) => {
    const value = /^\s*\+?\d+\s*$/.test(text) ? Number(text) : Number.NaN;
    if (value >= least && value <= most) return value;
    throw new InvalidArgumentError(`Write a whole number from ${least} to ${most}.`);
  };
}

export const LARGEST_SEED = 2 ** 32 - 1;

export function assignment(text: string, earlier: MissionFlags['set'] = {}): Record<string, string> {
  const [, name, value] = /^\s*([^=]*[^=\s])\s*=(.*)$/s.exec(text) ?? [];
  if (name === undefined) throw new InvalidArgumentError('Write name=value, as in distance=1.2m.');
  return { ...earlier, [name]: (value ?? '').trim() };
}

/** For a flag that may be repeated. */
export const another = (value: string, earlier: readonly string[] = []): string[] => [...earlier, value];

export const NAV2_FLAG = [
  '--nav2 <release>',
  'the release of Nav2 that XML trees were written for (default: humble for version 3 files, else jazzy)',
] as const;

export const ERRORS_FLAG = [
  '--errors <[name=]factor>',
  "multiply the models' hidden errors, or those of one name, such as camera.roll: 0 turns them off; repeatable",
  another,
] as const;

export function withMissionFlags(command: Command, seedMeans: string): Command {
  const stub = command
    .createOption('--stub [Name=RRF]', 'let undefined leaves succeed, or script one by its name or type; repeatable')
    .preset('')
    .argParser(another);
  return command
    .usage('<mission> [options]')
    .argument('[mission]', "a mission or tree file, or a shipped mission's name")
    .option('--seed <N>', `${seedMeans} (default: 1)`, wholeNumber(0, LARGEST_SEED))
    .option('--set <name=value>', "override a param, or seed a bare tree's blackboard; repeatable", assignment)
    .option(...ERRORS_FLAG)
    .addOption(stub)
    .option('--ticks <N>', 'stop after this many ticks', wholeNumber(1))
    .option('--tree <ID>', 'which tree of a tree file to run')
    .option(...NAV2_FLAG)
    .option('--json', 'print only the result, as JSON');
}

export function setupOf(argument: string | undefined, { set, errors, stub, tree, nav2 }: MissionFlags): Setup {
  // In `run --stub tree.xml` the flag has taken the file for its value.
  const mission = argument ?? stub?.find((text) => text !== '' && !text.includes('='));
  if (mission === undefined) throw new UsageError('Name a mission, as in "marsupial run dock".');
  if (!stub) return { mission, set, errors, tree, nav2 };
  const scripts = stub.filter((text) => text !== '' && (argument !== undefined || text !== mission));
  try {
    return { mission, set, errors, tree, nav2, stubs: Object.fromEntries(scripts.map(parseStub)) };
  } catch (error) {
    throw new UsageError((error as Error).message);
  }
}

/** With semicolons between them, each may have a decimal comma. */
const partsOf = (text: string): string[] =>
  text
    .replace(/^\s*[([](.*)[)\]]\s*$/, '$1')
    .split(text.includes(';') ? ';' : ',')
    .map((part) => part.trim());

/** Reads `x,y,heading`. A bare heading is in radians. */
export function parsePose(text: string): Pose {
  const parts = partsOf(text);
  const [x, y, heading] = [length, length, angle].map((quantity, index) => quantity.safeParse(parts[index]).data);
  if (parts.length !== 3 || x === undefined || y === undefined || heading === undefined)
    throw new InvalidArgumentError('Write x, y and heading with commas between, such as 1.5,-2,90deg.');
  return { x, y, heading };
}

/** Reads `x,y`. */
export function parsePoint(text: string): Point {
  const parts = partsOf(text);
  const [x, y] = parts.map((part) => length.safeParse(part).data);
  if (parts.length !== 2 || x === undefined || y === undefined)
    throw new InvalidArgumentError('Write two numbers with a comma between, such as 1.5,-2.');
  return { x, y };
}

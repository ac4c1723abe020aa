import { existsSync, mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Command } from 'commander';
import { messageOf } from '../core/files/problem.ts';
import { shellCommand } from '../core/files/shell-command.ts';
import { openMission } from '../language/load-mission.ts';
import { assignment, ERRORS_FLAG, LARGEST_SEED, type MissionFlags, wholeNumber } from './mission-flags.ts';
import { writeFile } from './outputs.ts';
import { print, printable, printJson, printProblems, printWarning, reserveOutput, UsageError } from './terminal.ts';

interface Flags extends Pick<MissionFlags, 'seed' | 'set' | 'errors' | 'json'> {
  readonly out: string;
}

export function addSdf(program: Command): void {
  program
    .command('sdf')
    .description("write a mission's world and models for Gazebo, and a rig that runs the mission there")
    .argument('<mission>', "a mission file, or a shipped mission's name")
    .requiredOption('--out <folder>', 'where to write world.sdf and rig.yaml')
    .option(
      '--seed <N>',
      'what starts, light and hidden errors are drawn from (default: 1)',
      wholeNumber(0, LARGEST_SEED),
    )
    .option('--set <name=value>', 'override a param; repeatable', assignment)
    .option(...ERRORS_FLAG)
    .option('--json', 'print only the paths and what is left out, as JSON')
    .addHelpText('after', '\nExample:\n  marsupial sdf dock --seed 7 --out dock-7')
    .action(writeSdf);
}

async function writeSdf(mission: string, flags: Flags): Promise<void> {
  if (flags.json) reserveOutput();
  const plan = (await openMission(mission)).plan(flags);
  printProblems(plan.warnings);
  const robots = plan.robots.flatMap(({ model, ...robot }) => (model ? [{ ...robot, model }] : []));
  if (!plan.world || robots.length === 0)
    throw new UsageError('No robot of this mission has a body to put in Gazebo. Give one a "model".');
  const bodiless = plan.robots.flatMap(({ name, model }) => (model ? [] : name));
  const { gazeboFilesOf, unwritableName } = await import('../drivers/gazebo/sdf/index.ts');
  const refused = unwritableName(plan.world, robots);
  if (refused !== undefined) throw new UsageError(`SDF cannot hold the name ${JSON.stringify(refused)}. Rename it.`);
  const { sdf, rig, omissions } = gazeboFilesOf({ ...plan, world: plan.world, robots, bodiless });

  const paths = { world: join(flags.out, 'world.sdf'), rig: join(flags.out, 'rig.yaml') };
  writeNew(
    flags.out,
    new Map([
      [paths.world, sdf],
      [paths.rig, rig],
    ]),
  );
  if (flags.json) return printJson({ ...paths, omissions });
  for (const omission of omissions) printWarning(omission);
  const sets = Object.entries(flags.set ?? {}).flatMap(([name, value]) => ['--set', `${name}=${value}`]);
  print('Start Gazebo, and then the mission:');
  printCommand(['GZ_IP=127.0.0.1', 'gz', 'sim', '-s', '--headless-rendering', paths.world]);
  printCommand(['marsupial', 'run', mission, '--seed', String(plan.seed), ...sets, '--rig', paths.rig]);
}

/** These files are there to be edited, so none that differs is replaced. */
function writeNew(folder: string, files: ReadonlyMap<string, string>): void {
  let other: string | undefined;
  try {
    mkdirSync(folder, { recursive: true });
    [other] = [...files].find(([path, text]) => existsSync(path) && readFileSync(path, 'utf8') !== text) ?? [];
  } catch (error) {
    throw new UsageError(`${folder} cannot be written in: ${messageOf(error)}. Give --out another folder.`);
  }
  if (other) throw new UsageError(`${other} exists, and is not overwritten. Delete it, or give --out another folder.`);
  for (const [path, text] of files) writeFile(path, text);
}

function printCommand(words: readonly string[]): void {
  print(printable(`  ${shellCommand(words)}`));
}

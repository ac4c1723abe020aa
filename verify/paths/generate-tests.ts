import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { stringify } from 'yaml';
import { z } from 'zod';
import { InputError, messageOf, startOf } from '../../core/files/problem.ts';
import { readTextFile } from '../../core/files/text-file.ts';
import { parseYaml } from '../../core/files/yaml.ts';
import type { Data } from '../../core/kernel/task.ts';
import { parsePorts } from '../../core/values/ports.ts';
import { type Coverage, CoverageMeter } from '../coverage.ts';
import { findPaths, type Search } from './find-paths.ts';
import { type MachinePath, machinePath } from './path.ts';
import type { Examples } from './stimuli.ts';
import { findMachine, withActorsAsTasks, withRequiredInputs } from './subject.ts';
import { walkPath } from './walk-path.ts';

/**
 * What `generateTests` gives a machine, and where it keeps the paths.
 *
 * @example
 * await generateTests('courier.yaml', { inputs: { boss: 'chief' }, keep: 'test/courier.paths.json' });
 */
export interface GenerateOptions extends Examples {
  /** The machine's inputs, or several sets of them. A required one that is left out gets its own name, or 1. */
  readonly inputs?: Data | readonly Data[];
  /** As in a mission: the modules that hold a machine file's guards, actions and delays. */
  readonly use?: readonly (string | object)[];
  /** A YAML file. The paths are written to it if it is missing, and from then on read from it. */
  readonly keep?: string;
  /** The most situations (states, with their context and timers) to search. By default, 10,000. */
  readonly limit?: number;
}

/**
 * The paths through a machine, and a way to run each.
 *
 * @example
 * const tests: GeneratedTests = await generateTests('courier.yaml');
 * for (const path of tests.paths) await tests.run(path);
 */
export interface GeneratedTests {
  readonly paths: readonly MachinePath[];
  /** Takes a path on the real runtime. Rejects, and tells the steps, if the machine does anything else. */
  run(path: MachinePath): Promise<void>;
  /** Each state and transition that running the paths does not reach, with the likely cause. */
  readonly uncovered: readonly string[];
  readonly coverage: Omit<Coverage, 'nodes'>;
}

const DEFAULT_LIMIT = 10_000;

/**
 * Finds paths that cover every state and transition of a machine: a value, a file, or a shipped machine's name.
 *
 * @example
 * const { paths, run, uncovered } = await generateTests('courier.yaml', { keep: 'test/courier.paths.yaml' });
 * test.each(paths)('$name', (path) => run(path));
 * test('nothing is left out', () => expect(uncovered).toEqual([]));
 */
export async function generateTests(source: string | object, options: GenerateOptions = {}): Promise<GeneratedTests> {
  const { inputs = {}, use = [], keep, limit = DEFAULT_LIMIT } = options;
  if (!(Number.isInteger(limit) && limit > 0))
    throw new RangeError(`limit must be a whole number from 1 up, not ${limit}.`);
  const machine = withActorsAsTasks(await findMachine(source, [use].flat()));
  const starts = [inputs].flat().map((given) => withRequiredInputs(machine, given));
  try {
    for (const start of starts) parsePorts(machine.inputs, start, 'input');
  } catch (error) {
    throw new TypeError(`The "inputs" do not suit ${machine.name}: ${messageOf(error)}`);
  }

  // With kept paths, a search is needed only to tell why something is uncovered.
  let found: Search | undefined;
  const search = (): Search => {
    found ??= findPaths(machine, starts, options, limit);
    return found;
  };
  if (keep !== undefined && !existsSync(keep)) writePaths(keep, machine.name, search().paths);
  const paths = keep === undefined ? search().paths : readPaths(keep, machine.name);

  // Coverage is what the real actor reaches, not what the search expects. A path that fails is for `run` to report.
  const meter = new CoverageMeter();
  meter.expectMachine(machine.logic);
  for (const path of paths) await walkPath(machine, path, meter.inspect).catch(() => undefined);
  const otherwise =
    keep === undefined ? 'Its path fails first.' : `No kept path gets there. If it is new, delete ${keep}.`;
  const missed = meter.items.filter(({ isCovered }) => !isCovered);
  const { states, transitions } = meter.coverage;
  return {
    paths,
    run: (path) => walkPath(machine, path),
    get uncovered() {
      return missed.map(({ name }) => `${name} (${search().obstacles.get(name) ?? otherwise})`);
    },
    coverage: { states, transitions },
  };
}

const VERSION = 1;
const AFRESH = 'Delete the file to have it written afresh.';

const keptFile = z.strictObject({
  version: z.literal(VERSION, `This release reads version ${VERSION}`),
  machine: z.string(),
  paths: z.array(machinePath).min(1),
});

function writePaths(file: string, machine: string, paths: readonly MachinePath[]): void {
  const text = stringify({ version: VERSION, machine, paths }, { aliasDuplicateObjects: false, lineWidth: 0 });
  try {
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, `# Written by generateTests. ${AFRESH}\n${text}`);
  } catch (error) {
    throw InputError.at(startOf(file), `Cannot write the paths: ${messageOf(error)}. Choose another "keep".`);
  }
}

function readPaths(file: string, machine: string): MachinePath[] {
  const datum = parseYaml(readTextFile(file), file);
  const { data, error } = keptFile.safeParse(datum.value);
  const [issue] = error?.issues ?? [];
  if (!data) {
    const cause = `${issue?.path.join('.') || 'the top'}: ${issue?.message.replace(/\.$/, '')}`;
    throw InputError.at(datum.at(...(issue?.path ?? [])).place, `These are not kept paths (${cause}). ${AFRESH}`);
  }
  if (data.machine === machine) return data.paths;
  const cause = `These are the paths of "${data.machine}", not of "${machine}".`;
  throw InputError.at(datum.at('machine').place, `${cause} Give each machine a file of its own.`);
}

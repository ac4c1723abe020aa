import { existsSync } from 'node:fs';
import type { Data } from '../../core/kernel/task.ts';
import { type Coverage, CoverageMeter } from '../coverage.ts';
import { VERSION } from './effects.ts';
import { findPaths, guardsThatAlwaysHold, type Search } from './find-paths.ts';
import { readPaths, writePaths } from './kept-paths.ts';
import type { MachinePath } from './path.ts';
import type { Examples } from './stimuli.ts';
import { findMachine, startOfMachine } from './subject.ts';
import { recordPath, walkPath } from './walk-path.ts';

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
  /** Each transition whose guard holds on the paths, and never fails: they would not notice if it were gone. */
  readonly oneWayGuards: readonly string[];
  readonly coverage: Omit<Coverage, 'nodes'>;
}

const DEFAULT_LIMIT = 10_000;

/**
 * Finds paths that cover every state, transition and guard of a machine: a value, a file, or a shipped machine's name.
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
  const machine = await findMachine(source, [use].flat());
  const starts = [inputs].flat().map((given) => startOfMachine(machine, given));
  if (starts.length === 0) throw new RangeError('"inputs" is an empty list. Give at least one set, or leave it out.');

  // With kept paths, a search is needed only to tell why something is uncovered.
  let found: Search | undefined;
  const search = (): Search => {
    found ??= findPaths(machine, starts, options, limit);
    return found;
  };
  // Coverage is what the real actor reaches, not what the search expects. A path that fails is for `run` to report.
  const meter = new CoverageMeter();
  meter.expectMachine(machine.logic);
  const kept = keep !== undefined && existsSync(keep) ? readPaths(keep, machine.name) : undefined;
  const { version = VERSION, paths = [] } = kept ?? {};
  for (const path of paths) await walkPath(machine, path, version, meter.inspect).catch(() => undefined);
  if (!kept) {
    for (const path of search().paths) paths.push(await recordPath(machine, path, meter.inspect));
    if (keep !== undefined) writePaths(keep, machine.name, paths);
  }

  const otherwise = kept ? `No kept path gets there. If it is new, delete ${keep}.` : 'Its path fails first.';
  const missed = meter.items.filter(({ isCovered }) => !isCovered);
  const { states, transitions } = meter.coverage;
  return {
    paths,
    run: (path) => walkPath(machine, path, version),
    get uncovered() {
      return missed.map(({ name }) => `${name} (${search().obstacles.get(name) ?? otherwise})`);
    },
    get oneWayGuards() {
      return guardsThatAlwaysHold(machine, paths);
    },
    coverage: { states, transitions },
  };
}

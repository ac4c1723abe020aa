import { withoutOwnSecrets } from '../core/files/known-secrets.ts';
import { shellCommand } from '../core/files/shell-command.ts';
import type { CoverageItem } from './coverage.ts';
import type { Setup } from './setup.ts';
import type { Trial } from './trial-summary.ts';
import type { Tracks } from './trial-tracks.ts';

/** One run, as it is handed to a worker thread. */
export interface Job {
  readonly setup: Setup;
  readonly seed: number;
  readonly ticks?: number | undefined;
  /** In seconds. A run that lasts so long is a success. */
  readonly lasting?: number | undefined;
  readonly wantsCoverage?: boolean | undefined;
  readonly wantsTracks?: boolean | undefined;
}

export interface Answer {
  readonly trial: Trial;
  /** Only what is new to this worker. */
  readonly coverage?: readonly CoverageItem[] | undefined;
  readonly tracks?: Tracks | undefined;
  /** Whether the worker must not be given another job. */
  readonly isSpent?: boolean | undefined;
}

export function notRun(seed: number, reason: string): Answer {
  return { trial: { seed, status: 'failure', reason, seconds: 0, metrics: {}, params: {} } };
}

/** The shell command that does the same run. */
export function commandOf({ setup, seed, ticks, lasting }: Job): string {
  const { mission, tree, nav2, stubs, errors = [], faults = [] } = setup;
  const set = withoutOwnSecrets(setup.set ?? {});
  const each = (flag: string, values: object): string[] =>
    Object.entries(values).flatMap(([name, value]) => [flag, `${name}=${value}`]);
  return shellCommand([
    ...['marsupial', 'run', mission.startsWith('-') ? `./${mission}` : mission],
    ...each('--set', set),
    ...errors.flatMap((scale) => ['--errors', scale]),
    ...(stubs ? ['--stub', ...each('--stub', stubs)] : []),
    ...(tree === undefined ? [] : ['--tree', tree]),
    ...(nav2 === undefined ? [] : ['--nav2', nav2]),
    ...(ticks === undefined ? [] : ['--ticks', String(ticks)]),
    ...(lasting === undefined ? [] : ['--for', lasting % 3600 === 0 ? `${lasting / 3600}h` : `${lasting}s`]),
    ...faults.flatMap((fault) => ['--fault', fault]),
    ...['--seed', String(seed)],
  ]);
}

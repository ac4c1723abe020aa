import { Problems, startOf } from '../core/files/problem.ts';
import { matchName, suggest } from '../core/values/names.ts';
import type { Overrides } from './params.ts';
import { redactedRig } from './redact-rig.ts';
import type { Rig } from './rig/plan.ts';

/**
 * How `loadRig` reads a rig.
 *
 * @example
 * await loadRig('create2', { set: { port: '/dev/ttyUSB1' } });
 */
export interface RigOptions {
  /** Values for its params. A run's own come before these. */
  readonly set?: Overrides | undefined;
  /** For a rig given as data: the folder that its paths start from. By default, the working folder. */
  readonly folder?: string | undefined;
}

/**
 * Loads a rig and checks it, without opening any port. Rejects with an `InputError` that lists every mistake.
 * `source` is a path, the name of a shipped rig, or the same data that a file would hold.
 *
 * @example
 * const rig = await loadRig('create2', { set: { port: '/dev/ttyUSB1' } });
 * const result = await startMission(await loadMission('square'), { rig }).done;
 */
export async function loadRig(source: string | object, { set: usual = {}, folder }: RigOptions = {}): Promise<Rig> {
  const rig = await rigFrom(source, folder);
  const problems = new Problems();
  for (const name of Object.keys(usual).filter((it) => !matchName(it, rig.params)))
    problems.error(startOf(`--set ${name}`), `The rig has no param "${name}". ${suggest(name, rig.params)}`);
  problems.throwIfErrors();
  rig.settle(usual, problems);
  problems.throwIfErrors();
  return { ...rig, settle: (set, found, kinds) => rig.settle({ ...usual, ...set }, found, kinds) };
}

export const isRig = (value: unknown): value is Rig => typeof (value as Rig | undefined)?.settle === 'function';

export async function rigFrom(source: string | object, folder?: string): Promise<Rig> {
  if (isRig(source)) return source;
  // The drivers are loaded only now, so that a simulated run starts without them.
  const { openRig } = await import('./rig/file.ts');
  return redactedRig(await openRig(source, folder), source);
}

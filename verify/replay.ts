import { InputError, startOf } from '../core/files/problem.ts';
import { HIDDEN } from '../core/files/secrets.ts';
import { matchName } from '../core/values/names.ts';
import type { Mission } from '../language/load-mission.ts';
import type { Overrides } from '../language/params.ts';
import type { Plan } from '../language/plan.ts';
import { stringifyExact } from '../recording/exact-json.ts';
import type { Header } from '../recording/header.ts';
import { changedFiles, findMission } from '../runtime/recorded-source.ts';
import type { Difference } from '../runtime/replay/difference.ts';
import { recordedRig } from '../runtime/replay/recorded-rig.ts';
import { openSetup, type Setup } from './setup.ts';
import { createStubs } from './stubs.ts';

/**
 * What `replayRecording` runs in place of what was recorded.
 *
 * @example
 * await replayRecording('patrol.mcap', { set: { pace: '0.2 m/s' } });
 */
export interface ReplayOptions {
  /** A path, or a loaded mission, to run in place of the file that the recording names. */
  readonly mission?: string | Mission | undefined;
  /** Values for params, over the recorded ones. */
  readonly set?: Overrides | undefined;
}

/**
 * What a replay has found.
 *
 * @example
 * const { identical, firstDifference }: ReplayResult = await replayRecording('patrol.mcap');
 */
export interface ReplayResult {
  readonly identical: boolean;
  readonly firstDifference?: Difference;
  /** For a later file of a run: the time at which the replay began. It has then compared only the steps, to 0.5 s. */
  readonly from?: number;
  /** Why the replayed run has failed, if it has broken an invariant or a rule. The recorded one may have done so too. */
  readonly broken?: string;
  /** The mission's files that are not as they were. A change need not make a difference. */
  readonly changedFiles: readonly string[];
  /** Whether the recording reaches the end of its run. One that was cut off is compared as far as it goes. */
  readonly complete: boolean;
  /** How far the replay got, and how many states, leaves, tasks, commands and messages were the same up to there. */
  readonly seconds: number;
  readonly compared: number;
  /** The file that was run, and the version of Marsupial that made the recording. */
  readonly mission: string | undefined;
  readonly recordedBy: string;
}

const RESUME_HINT = 'Resuming in mid-run can cause that too. If nothing has changed, replay the file before or after.';

/**
 * Runs today's mission on a recording's inputs, and compares what it does with what was recorded.
 * Rejects with an `InputError` if the recording or the mission cannot be used.
 *
 * @example
 * test('the rover still recovers as it did on the day', async () => {
 *   const { firstDifference } = await replayRecording('recordings/dragged.mcap');
 *   expect(firstDifference).toBeUndefined();
 * });
 */
export async function replayRecording(path: string, options: ReplayOptions = {}): Promise<ReplayResult> {
  const { openSeries } = await import('../recording/read-series.ts');
  const { playBack } = await import('../runtime/replay/player.ts');
  const recording = await openSeries(path);
  try {
    const { header, result } = recording;
    const refuse = (cause: string): InputError => InputError.at(startOf(path), `${cause} Look at it with "inspect".`);
    if (header.from !== undefined && !recording.keyframe)
      throw refuse(
        `This file begins ${header.from.toFixed(1)} s into its run, and holds no checkpoint to start from: the run had no --checkpoint, or saved none while it wrote this file. Replay an earlier file.`,
      );
    if (header.checkpoint === 'resumed' && !header.start)
      throw refuse('This run was resumed from a checkpoint, which the release that recorded it did not keep.');
    const secretHint = secretHintOf(header, options.set);
    const mission = options.mission ?? findMission(header.source, path);
    const plan = await planAgain(header, path, mission, options.set).catch((error) => {
      if (!secretHint || !(error instanceof InputError)) throw error;
      throw new InputError([...error.problems, { ...startOf(path), severity: 'error', message: secretHint }]);
    });
    const { difference, seconds, compared, broken, from } = await playBack(plan, recording, path);
    if (difference && from === undefined && header.checkpoint === 'awaited' && !header.start)
      throw refuse(
        `The replay differs at ${seconds.toFixed(2)} s, but the run's waits for its checkpoint are not recorded, so that proves nothing.`,
      );
    if (!difference && compared === 0 && !result && from === undefined)
      throw InputError.at(startOf(path), 'The recording is cut off before anything happens. Record the run again.');
    const hints = [secretHint, from !== undefined && RESUME_HINT].filter(Boolean);
    return {
      identical: !difference,
      ...(difference && { firstDifference: { ...difference, message: [difference.message, ...hints].join(' ') } }),
      ...(from !== undefined && { from }),
      ...(broken && { broken }),
      changedFiles: changedFiles(header.source, plan),
      ...{ complete: result !== undefined, seconds, compared, mission: plan.origin.file, recordedBy: header.marsupial },
    };
  } finally {
    recording.close();
  }
}

/** A mission's logic runs on `***` in place of a secret, and may tell the two apart. A rig's secret never reaches it. */
function secretHintOf({ source, plan }: Header, over: Overrides = {}): string {
  const isAmong = (name: string, values: object): boolean => matchName(name, Object.keys(values)) !== undefined;
  const [name] =
    Object.entries(source.set ?? {}).find(
      ([name, value]) => stringifyExact(value).includes(HIDDEN) && isAmong(name, plan.params) && !isAmong(name, over),
    ) ?? [];
  return name ? `"${name}" held a secret, which is not recorded. If the mission needs it, add --set ${name}=...` : '';
}

async function planAgain(header: Header, path: string, mission: string | Mission, over?: Overrides): Promise<Plan> {
  const { source, plan, robots } = header;
  const { seed } = plan;
  const { tree, stubs, programs } = source;
  const nav2 = source.nav2 as Setup['nav2'];
  const where = {
    rig: await recordedRig(header, path),
    as: robots.length < plan.robots.length ? robots[0]?.name : undefined,
  };
  const set = { ...source.set, ...over } as Overrides;
  if (typeof mission === 'string')
    return (await openSetup({ mission, set, tree, nav2, stubs, programs, ...where })).plan({ seed });
  return mission.plan({ seed, set, ...where, substitute: stubs && createStubs(stubs).substitute });
}

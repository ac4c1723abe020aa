import { existsSync } from 'node:fs';
import { InputError, startOf } from '../../core/files/problem.ts';
import { openCheckpointFile } from '../../recording/checkpoint/file.ts';

/**
 * Lets a checkpoint be resumed after an emergency stop, or after saves that failed. It moves nothing. Call it on a
 * person's word, never at start-up. Returns what it has cleared, or nothing if the checkpoint was free.
 * Throws an `InputError` if there is no such checkpoint, or a run is using it.
 *
 * @example
 * resetButton.on('press', () => clearStop('round.checkpoint'));
 */
export function clearStop(checkpoint: string): string | undefined {
  if (!['', '.stop', '.behind'].some((ending) => existsSync(checkpoint + ending)))
    throw InputError.at(startOf(checkpoint), 'There is no such checkpoint. Give the path that the run was given.');
  const { marks, release } = openCheckpointFile(checkpoint);
  try {
    const behind = marks?.isBehind ? 'saves had failed, so the steps since the last one will be repeated' : [];
    const cleared = [marks?.stop?.reason ?? [], behind].flat();
    marks?.clear();
    return cleared.length > 0 ? cleared.join('; ') : undefined;
  } finally {
    release();
  }
}

import { withoutSeals } from '../../core/files/known-secrets.ts';
import type { Saved } from '../../core/kernel/savepoint.ts';
import { mapValues } from '../../core/values/plain-data.ts';
import type { CheckpointFile } from '../../recording/checkpoint/file.ts';
import { formatCheckpoint, parseCheckpoint } from '../../recording/checkpoint/format.ts';
import { ODOMETRY, type SavedOdometry } from '../checkpoint/odometry.ts';

/** A file that holds what a recorded run took up, and keeps nothing. `isUnbroken`: see `Site`. */
export function recordedCheckpoint(text: string | undefined, recording: string, isUnbroken = false): CheckpointFile {
  const read = (): string | undefined => text && forReplay(text, recording, isUnbroken);
  return { read, writeNow: () => undefined, write: async () => undefined, release: () => undefined };
}

function forReplay(text: string, recording: string, isUnbroken: boolean): string {
  const { site, progress, ...rest } = parseCheckpoint(text, recording);
  // A replay has no world, and messages would wait for one to take up its part.
  const { site: _, ...below }: Record<string, Saved> = withoutSeals(progress?.below ?? {});
  const odometry = below[ODOMETRY]?.own as Record<string, SavedOdometry> | undefined;
  // The recorded samples already go on from the checkpoint's poses.
  if (odometry)
    below[ODOMETRY] = {
      own: mapValues(odometry, (it) => ({ ...it, poses: {}, isMoving: it.isMoving && !isUnbroken })),
    };
  return formatCheckpoint({ ...rest, site: { ...site, isReal: false }, progress: { ...progress, below } });
}

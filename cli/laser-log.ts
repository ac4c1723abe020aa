// What `map` and `localise` share: reading scans from a CARMEN log or a recording.
import { statSync } from 'node:fs';
import { type Command, InvalidArgumentError } from 'commander';
import { toRadians } from '../algorithms/geometry/angles.ts';
import type { LoggedScan } from '../algorithms/scan-matching/matchers.ts';
import { InputError, Problems, startOf } from '../core/files/problem.ts';
import { readDataFile } from '../core/files/text-file.ts';
import { orNothing } from '../core/values/plain-data.ts';
import { isScanRecord, readCarmen } from '../language/mapping/carmen.ts';
import { recordsOf, type TextRecord } from '../language/mapping/record.ts';
import { firstText } from '../runtime/output-files.ts';
import { printProblems, UsageError } from './terminal.ts';

export interface LogFlags {
  /** Degrees. */
  readonly sweep?: number;
  readonly lidar?: string;
}

export const withLogFlags = (command: Command): Command =>
  command
    .option('--sweep <degrees>', "the angle that a FLASER line's beams span, if not 180", parseSweep)
    .option('--lidar <robot[.device]>', 'which lidar of a recording, if it has several');

function parseSweep(text: string): number {
  const degrees = Number(text.replace(/deg$|°$/i, ''));
  if (!(degrees >= 10 && degrees <= 360)) throw new InvalidArgumentError('Write degrees from 10 to 360, such as 240.');
  return degrees;
}

/** The lines of a text file, or nothing for a recording. */
export function readRecords(file: string): TextRecord[] | undefined {
  const isRecording = orNothing(() => (statSync(file).isFile() ? firstText(file) : ''))?.startsWith('\x89MCAP');
  return isRecording ? undefined : recordsOf(file, readDataFile(file));
}

export async function readScans(
  file: string,
  records: readonly TextRecord[] | undefined,
  { sweep, lidar }: LogFlags,
): Promise<LoggedScan[]> {
  if (!records) {
    if (sweep) throw new UsageError('--sweep is for CARMEN logs, and a recording states its own. Leave it out.');
    const { readRecordedScans } = await import('../recording/read-scans.ts');
    return readRecordedScans(file, lidar);
  }
  if (lidar) throw new UsageError('--lidar is for recordings, and this is a text file. Leave it out.');
  if (!records.some(isScanRecord))
    throw InputError.at(
      startOf(file),
      'This file has no scans. Give a CARMEN log with FLASER or ROBOTLASER1 lines, or a recording.',
    );
  const problems = new Problems();
  const log = readCarmen(records, problems, sweep && toRadians(sweep));
  printProblems(problems.all);
  return log;
}

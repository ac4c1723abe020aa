import { ORIGIN } from '../algorithms/geometry/pose.ts';
import type { LoggedScan } from '../algorithms/scan-matching/matchers.ts';
import { InputError, startOf } from '../core/files/problem.ts';
import { matchName } from '../core/values/names.ts';
import type { Pose } from '../core/values/pose.ts';
import { isPose, isScan } from '../core/values/samples.ts';
import type { Header } from './header.ts';
import { openSeries } from './read-series.ts';

/** About three hours of a lidar with 720 beams at 10 Hz. */
const MOST_RANGES = 80_000_000;
/** Metres. A nearer return is mostly the robot itself, or its load. */
const NEAREST = 0.3;

/** The scans of a recorded lidar, each with its robot's odometry then. `asked` is a robot, or `robot.device`. */
export async function readRecordedScans(file: string, asked?: string): Promise<LoggedScan[]> {
  const refuse = (message: string): InputError => InputError.at(startOf(file), message);
  const recording = await openSeries(file);
  try {
    const lidars = lidarsOf(recording.header);
    if (lidars.length === 0) throw refuse('No robot of this recording has a lidar. Record one that has a "laser".');
    const chosen = lidars.filter(({ robot, name }) => asked === undefined || matchName(asked, [robot, name]));
    const [lidar] = chosen;
    if (!lidar || chosen.length > 1) {
      const cause = lidar ? 'several lidars' : `no lidar "${asked}"`;
      throw refuse(`This recording has ${cause}. Give --lidar one of: ${lidars.map(({ name }) => name).join(', ')}.`);
    }

    const scans: { scan: LoggedScan['scan']; odometry: Pose | undefined }[] = [];
    let [odometry, firstOdometry]: (Pose | undefined)[] = [];
    let ranges = 0;
    for (const event of recording.all()) {
      if (event.type !== 'sample' || event.robot !== lidar.robot) continue;
      const { sensor, value } = event;
      if (sensor === lidar.odometer && isPose(value)) [odometry, firstOdometry] = [value, firstOdometry ?? value];
      if (sensor !== lidar.device || !isScan(value)) continue;
      scans.push({ scan: { ...value, minRange: Math.max(value.minRange, NEAREST) }, odometry });
      ranges += value.ranges.length;
      if (ranges > MOST_RANGES) throw refuse(`This recording has over ${MOST_RANGES} ranges. Record a shorter drive.`);
    }
    if (scans.length === 0)
      throw refuse(`This recording has no scan of ${lidar.name}. Record again, with the lidar on and not on standby.`);
    return scans.map(({ scan, odometry = firstOdometry ?? ORIGIN }) => ({ scan, odometry }));
  } finally {
    recording.close();
  }
}

const lidarsOf = ({ robots }: Header) =>
  robots.flatMap(({ name: robot, devices }) => {
    const ofKind = (kind: string): string[] => Object.keys(devices).filter((name) => devices[name]?.kind === kind);
    const [odometer] = ofKind('odometry');
    return ofKind('laser').map((device) => ({ name: `${robot}.${device}`, robot, device, odometer }));
  });

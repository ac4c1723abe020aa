import { isApart, ORIGIN, relativeTo } from '../../algorithms/geometry/pose.ts';
import type { LoggedScan } from '../../algorithms/scan-matching/matchers.ts';
import { InputError, type Problems } from '../../core/files/problem.ts';
import type { Pose } from '../../core/values/pose.ts';
import type { Scan } from '../../core/values/samples.ts';
import type { TextRecord } from './record.ts';

const MOST_BEAMS = 20_000;
/** Metres. A `FLASER` range above this is no return. */
const NO_RETURN = 80;
/** Other lasers write their longest range for no return: it shows by being at least this share of all ranges. */
const NO_RETURN_SHARE = 0.002;
/** Metres: how far from its robot's centre a laser may be, and by how much the lines may differ on that. */
const MOUNT = { farthest: 2, distance: 0.02, turn: 0.01 };
/** Metres. A pose that is farther out is a fault of the log: the Earth is smaller. */
const FARTHEST_POSE = 1e8;

interface Line {
  readonly scan: Scan;
  readonly laser: Pose;
  readonly robot: Pose;
}

export const isScanRecord = ({ tag }: TextRecord): boolean => tag === 'FLASER' || tag === 'ROBOTLASER1';

/** A CARMEN log's scans, in file order. `sweep` is the angle that a `FLASER` line's beams span, in radians. */
export function readCarmen(records: readonly TextRecord[], problems: Problems, sweep = Math.PI): LoggedScan[] {
  const older = records.filter(({ tag }) => tag === 'FLASER');
  const newer = records.filter(({ tag }) => tag === 'ROBOTLASER1');
  // Some logs give every scan in both forms.
  const chosen = older.length > newer.length ? older : newer;
  const lines = chosen.flatMap((record) => {
    try {
      return record.tag === 'FLASER' ? readFlaser(record, sweep) : readRobotLaser(record);
    } catch (error) {
      if (!(error instanceof InputError) || record !== records.at(-1) || chosen.length === 1) throw error;
      problems.warn(record.placeOf(), 'The last scan is cut off or damaged, and is left out.');
      return [];
    }
  });

  const longest = longestReturn(lines);
  const mount = mountOf(lines);
  // Some converters fill in only the laser's pose.
  const hasOdometry = lines.some(({ robot }) => isApart(robot, lines[0]?.robot ?? robot, 0, 0));
  return lines.map(({ scan, laser, robot }) => ({
    odometry: hasOdometry ? robot : laser,
    scan: {
      ...scan,
      firstAngle: scan.firstAngle + mount.heading,
      maxRange: Math.min(scan.maxRange, longest),
      at: { x: mount.x, y: mount.y },
    },
  }));
}

/** `FLASER n r1..rn x y theta odom_x odom_y odom_theta time host logger_time` */
function readFlaser(record: TextRecord, sweep: number): Line {
  const words = record.words();
  const ranges = rangesAt(record, words, 1);
  const { length } = ranges;
  checkEnd(record, words, 2 + length, [6, 7, 8, 9]);
  const angleStep = sweep / Math.max(1, length - (length % 2));
  const scan = { ranges, firstAngle: -sweep / 2, angleStep, minRange: 0, maxRange: NO_RETURN };
  return { scan, ...posesAt(record, words, 2 + length) };
}

/**
 * `ROBOTLASER1 type start_angle field_of_view resolution maximum_range accuracy remission_mode n r1..rn m e1..em`, then
 * the laser's pose, the robot's, and up to eight more words. The oldest logs have no `m`.
 */
function readRobotLaser(record: TextRecord): Line {
  const words = record.words();
  const [firstAngle, angleStep] = [record.number(words, 2, 'start angle'), record.number(words, 4, 'resolution')];
  const ranges = rangesAt(record, words, 8);
  if (angleStep === 0 || Math.abs(angleStep) * (ranges.length - 2) > 2 * Math.PI)
    throw record.refuse(4, `${ranges.length} beams cannot be ${angleStep} rad apart. Give the resolution in radians.`);
  const after = 9 + ranges.length;
  const hasRemissions = /^\d+$/.test(words[after] ?? '') && words.length - after !== 13;
  const poses = hasRemissions ? after + 1 + Number(words[after]) : after;
  checkEnd(record, words, poses, [10, 11, 13, 14]);
  const maxRange = Math.min(record.number(words, 5, 'maximum range'), NO_RETURN) || NO_RETURN;
  return { scan: { ranges, firstAngle, angleStep, minRange: 0, maxRange }, ...posesAt(record, words, poses) };
}

function rangesAt(record: TextRecord, words: readonly string[], word: number): number[] {
  const count = record.wholeNumber(words, word, 'count of beams');
  if (count > MOST_BEAMS) throw record.refuse(word, `A scan may have at most ${MOST_BEAMS} beams. Thin them.`);
  const ranges: number[] = [];
  for (let at = word + 1; at <= word + count; at++) {
    const range = Number(words[at]);
    if (Number.isFinite(range)) ranges.push(range);
    else ranges.push(/^[+-]?(inf|nan)/i.test(words[at] ?? '') ? Infinity : record.number(words, at, 'range'));
  }
  return ranges;
}

/** A wrong count of beams would shift ranges into the pose, or the time. */
function checkEnd(record: TextRecord, words: readonly string[], from: number, allowed: readonly number[]): void {
  const left = words.length - from;
  const hasHost = left === allowed.at(-1) || !/^[a-z]/i.test(words.at(-2) ?? '') || record.tag !== 'FLASER';
  if (allowed.includes(left) && hasHost) return;
  const cause = `This line has ${Math.max(0, left)} words after its ranges, where a ${record.tag} line has ${allowed.at(-1)}.`;
  throw record.refuse(from, `${cause} Check its count of beams, or remove the line.`);
}

function posesAt(record: TextRecord, words: readonly string[], word: number): Omit<Line, 'scan'> {
  const [laser, robot] = [record.pose(words, word), record.pose(words, word + 3)];
  if ([laser.x, laser.y, robot.x, robot.y].every((metres) => Math.abs(metres) < FARTHEST_POSE)) return { laser, robot };
  throw record.refuse(word, `A pose must be within ${FARTHEST_POSE} m of the origin. Correct or remove the line.`);
}

/** Metres: the longest range that means a return. */
function longestReturn(lines: readonly Line[]): number {
  let [longest, repeats, all] = [0, 0, 0];
  for (const { scan } of lines) {
    all += scan.ranges.length;
    for (const range of scan.ranges) {
      if (range > longest && range < Infinity) [longest, repeats] = [range, 0];
      if (range === longest) repeats += 1;
    }
  }
  return repeats >= NO_RETURN_SHARE * all ? longest * (1 - Number.EPSILON) : longest;
}

/** Where the laser is on the robot. In a corrected log the laser's poses are in another frame, and do not show it. */
function mountOf(lines: readonly Line[]): Pose {
  const mounts = lines.map(({ robot, laser }) => relativeTo(robot, laser));
  const [mount = ORIGIN] = mounts;
  const isFixed = mounts.every((other) => !isApart(other, mount, MOUNT.distance, MOUNT.turn));
  return isFixed && Math.hypot(mount.x, mount.y) <= MOUNT.farthest ? mount : ORIGIN;
}

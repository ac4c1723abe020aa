import type { Pose } from '../../core/values/pose.ts';
import type { Scan } from '../../core/values/samples.ts';
import { toRadians, wrapAngle } from '../geometry/angles.ts';
import { compose, relativeTo } from '../geometry/pose.ts';
import { isApart, type ScanTracker } from './scan-tracker.ts';
import { KEY_DISTANCE, KEY_TURN, matchSegments } from './segment-match.ts';
import { extractSegments, type Segment } from './segments.ts';

/** The encoders' share of each fused pose. */
const LAMBDA = { position: 0.95, heading: 0.8 };
/** A laser step that differs more from the encoders' is distorted, in metres and radians. The thesis gives no limits. */
const DISTORTED = { position: 0.05, heading: toRadians(5) };

/** The published method: segments matched against a key scan, and blended with the encoders. */
export class SegmentTracker implements ScanTracker {
  fit = 0;
  #pose: Pose;
  #odometry: Pose | undefined;
  #key: { readonly pose: Pose; readonly segments: readonly Segment[] } | undefined;

  constructor(start: Pose) {
    this.#pose = start;
  }

  track(scan: Scan, odometry?: Pose): Pose {
    const segments = extractSegments(scan);
    const counted = odometry && this.#odometry && compose(this.#pose, relativeTo(this.#odometry, odometry));
    const expected = counted ?? this.#pose;
    const key = this.#key;
    const match = key && matchSegments(key.segments, segments, relativeTo(key.pose, expected));
    const seen = key && match && compose(key.pose, match.pose);
    const pose = seen && counted ? fuse(seen, counted) : seen;

    this.fit = match && pose ? match.fit : 0;
    this.#pose = pose ?? expected;
    this.#odometry = odometry;
    // The blend lags behind the laser. A key scan placed by it would keep that share of the encoders' drift for ever.
    if (!key?.segments.length || isApart(key.pose, this.#pose, KEY_DISTANCE, KEY_TURN))
      this.#key = { pose: seen && pose ? seen : expected, segments };
    return this.#pose;
  }
}

/** Section 3.2.3: the laser gives the low frequencies and the encoders the high. Nothing, if the two disagree. */
export function fuse(seen: Pose, counted: Pose): Pose | undefined {
  if (isApart(seen, counted, DISTORTED.position, DISTORTED.heading)) return undefined;
  return {
    x: seen.x + LAMBDA.position * (counted.x - seen.x),
    y: seen.y + LAMBDA.position * (counted.y - seen.y),
    heading: wrapAngle(seen.heading + LAMBDA.heading * wrapAngle(counted.heading - seen.heading)),
  };
}

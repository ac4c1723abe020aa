import { compose, ORIGIN, relativeTo } from '../../algorithms/geometry/pose.ts';
import { Localiser, type Start } from '../../algorithms/localisation/localiser.ts';
import { type MapMatcher, matcherOf } from '../../algorithms/localisation/map-matcher.ts';
import { type Pose, resolveSpot, type Scan, type Spot, type Tools } from '../../core/index.ts';

export type Located = Pose & { readonly lost?: boolean };
/** The pose at a scan, given the odometry of the same moment. */
export type Locate = (scan: Scan, odometry: Pose | undefined) => Located;

type Context = Pick<Tools, 'checkpoint' | 'floorMap' | 'place' | 'report' | 'log'> & {
  readonly inputs: { readonly start?: Spot | string | undefined };
};

/** A pose, and what the odometry had counted then. */
interface Fix {
  readonly pose: Pose;
  readonly counted: Pose | undefined;
}

/** What a checkpoint holds: `null` if it was lost, and nothing before its first scan. */
type Kept = Fix | null | undefined;

/** Metres: the standard deviation of how far a robot rolls on after its last save. */
const ROLLED_ON = 0.7;

/** Localises on the mission's map. While it is lost, the pose goes on from the last trusted one by odometry. */
export function locateOnMap(context: Context): Locate {
  const { checkpoint, floorMap, report, log } = context;
  const map = floorMap.derived(matcherOf) as MapMatcher;
  const kept = checkpoint.recall<Kept>();
  let localiser: Localiser | undefined;
  let trusted: Fix | undefined;
  let isLost = false;
  // Until the first scan, a restart's own start still stands.
  checkpoint.keep(() =>
    isLost ? null : (trusted ?? (checkpoint.isOdometryLost && kept ? { pose: kept.pose } : kept)),
  );

  return (scan, counted) => {
    localiser ??= new Localiser(map, startOf(context, kept, counted));
    const { pose, lost, fit } = localiser.update(scan, counted);
    report('scan fit', fit);
    if (lost !== isLost) log(lost ? 'it is lost' : `it has found itself at ${pose.x.toFixed(2)}, ${pose.y.toFixed(2)}`);
    isLost = lost;
    if (!lost) trusted = { pose, counted };
    const { x, y, heading } = trusted ? carriedOn(trusted, counted) : pose;
    return { x, y, heading, lost };
  };
}

function startOf({ checkpoint, inputs, place }: Context, kept: Kept, counted?: Pose): Start | undefined {
  if (checkpoint.placedAt) return { pose: checkpoint.placedAt };
  if (kept && checkpoint.isOdometryLost) return { pose: kept.pose, spread: ROLLED_ON };
  if (kept) return { pose: carriedOn(kept, counted) };
  if (kept === null || inputs.start === undefined) return undefined;
  const { x, y, heading = 0 } = resolveSpot(inputs.start, place);
  return { pose: { x, y, heading } };
}

const carriedOn = ({ pose, counted }: Fix, now: Pose | undefined): Pose =>
  compose(pose, counted && now ? relativeTo(counted, now) : ORIGIN);

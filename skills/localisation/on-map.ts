import { concat, defer, ignoreElements, type Observable, of } from 'rxjs';
import { compose, ORIGIN, relativeTo } from '../../algorithms/geometry/pose.ts';
import type { InSteps } from '../../algorithms/in-steps.ts';
import { type Localisation, Localiser, type Start } from '../../algorithms/localisation/localiser.ts';
import { type MapMatcher, matcherOf } from '../../algorithms/localisation/map-matcher.ts';
import { type Pose, resolveSpot, type Scan, type Spot, type Tools } from '../../core/index.ts';

export type Located = Pose & { readonly lost?: boolean; readonly guesses?: readonly Pose[] };
/** The pose at a scan, given the odometry of the same moment. If that takes time, it may first say that it is lost. */
export type Locate = (scan: Scan, odometry: Pose | undefined) => Observable<Located>;

type Context = Pick<Tools, 'checkpoint' | 'clock' | 'floorMap' | 'place' | 'report' | 'log'> & {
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
/** Seconds between two steps of a search, in which the run sees to its stops and sensors. */
const BREATHER = 0.01;

/** Localises on the mission's map. While it is lost, the pose goes on from the last trusted one by odometry. */
export function locateOnMap(context: Context): Locate {
  const { checkpoint, clock, floorMap, report, log } = context;
  const map = floorMap.derived(matcherOf) as MapMatcher;
  const kept = checkpoint.recall<Kept>();
  let localiser: Localiser | undefined;
  let trusted: Fix | undefined;
  let isLost = false;
  // Until the first scan, a restart's own start still stands.
  checkpoint.keep(() =>
    isLost ? null : (trusted ?? (checkpoint.isOdometryLost && kept ? { pose: kept.pose } : kept)),
  );

  const setLost = (lost: boolean, { x, y }: Pose): void => {
    if (lost !== isLost) log(lost ? 'it is lost' : `it has found itself at ${x.toFixed(2)}, ${y.toFixed(2)}`);
    isLost = lost;
  };

  const conclude = ({ pose, lost, fit, guesses }: Localisation, counted: Pose | undefined): Located => {
    report('scan fit', fit);
    setLost(lost, pose);
    if (!lost) trusted = { pose, counted };
    const { x, y, heading } = trusted ? carriedOn(trusted, counted) : pose;
    return lost ? { x, y, heading, lost, guesses } : { x, y, heading, lost };
  };

  const carryOut = (update: InSteps<Localisation>, counted: Pose | undefined): Observable<Located> => {
    const { done, value } = update.next();
    if (done) return of(conclude(value, counted));
    const rest$ = concat(
      clock.sleep(BREATHER).pipe(ignoreElements()),
      defer(() => carryOut(update, counted)),
    );
    if (!trusted || isLost || !localiser?.isLost) return rest$;
    // What drives by the pose must not wait for the search to stop.
    const { x, y, heading } = carriedOn(trusted, counted);
    setLost(true, trusted.pose);
    return concat(of({ x, y, heading, lost: true }), rest$);
  };

  return (scan, counted) => {
    localiser ??= new Localiser(map, startOf(context, kept, counted));
    return carryOut(localiser.update(scan, counted), counted);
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

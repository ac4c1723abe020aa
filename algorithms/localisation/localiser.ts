import type { Pose } from '../../core/values/pose.ts';
import type { Scan } from '../../core/values/samples.ts';
import { compose, isApart, ORIGIN, relativeTo } from '../geometry/pose.ts';
import type { InSteps } from '../in-steps.ts';
import { limit } from '../numbers.ts';
import { changeBetween, type MapMatcher, type Match, type View, viewOf } from './map-matcher.ts';
import { Relocaliser } from './relocaliser.ts';
import { type Estimate, follow, refine } from './tracking.ts';

/** Metres: the standard deviation of a start that a person gives. */
const ROUGH = 0.35;
/** How far a score may fall below the usual one before a search nearby, and before one of the whole map. */
const FALL = { nearby: 0.1, anywhere: 0.2 };
/** While more of its beams than this pass through walls, it may have slid onto furniture. It looks nearby every so many scans. */
const REVIEW = { conflict: 0.03, period: 5 };
/** A trusted pose is lost past any of these. */
const KEEP = { score: 0.2, conflict: 0.3, usualConflict: 0.15, spread: 1 };
/** A start, or a pose that was only hidden for a while, is trusted within these. */
const REGAIN = { score: 0.45, conflict: 0.08 };
/** How much of the scene must change from one scan to the next to suggest a kidnap, and to prove one. */
const CHANGE = { withDoubt: 0.1, alone: 0.2, refuting: 0.35 };
/** A match has jumped if it is farther than this from where the odometry led. */
const JUMP = { metres: 0.3, sigmas: 2, turn: 0.35 };
/** Metres of travel for which such a pose is followed while it is not trusted. */
const PATIENCE = 5;
/** Another place is a rival if it is this far off, scores this well, and leads by this much. */
const RIVAL = { distance: 0.5, turn: 0.2, score: 0.7, lead: 0.15, peaks: 4 };
/** The weight of each scan in the usual score and conflict, and in the estimate of the map's inset. */
const SMOOTHING = { usual: 0.2, inset: 0.05 };

/** Where the robot should be at the first scan. `spread` is a standard deviation in metres. */
export interface Start {
  readonly pose: Pose;
  readonly spread?: number;
}

export interface Localisation {
  /** In the map's frame. If it is lost, this is the best guess. */
  readonly pose: Pose;
  readonly lost: boolean;
  /** How well the scan lies on the map there, from 0 to 1. */
  readonly fit: number;
  /** While it is lost: the places at which it may be. */
  readonly guesses: readonly Pose[];
}

/** Localises a robot on a known map. It tracks one pose while that explains the scans, and otherwise searches the map. */
export class Localiser {
  readonly #map: MapMatcher;
  /** The trusted pose, or one that nothing has contradicted: the start, or the last trusted one. */
  #track: Estimate | undefined;
  #isLost = true;
  #relocaliser: Relocaliser | undefined;
  #usual = { score: 1, conflict: 0 };
  #scans = 0;
  #travelledLost = 0;
  #mayBeCarried = false;
  #view: View | undefined;
  #odometry: Pose | undefined;
  #step = ORIGIN;
  #guess = ORIGIN;
  /** A map's cells lie behind the surfaces if it was drawn, and in front of them if noise has thickened its walls. */
  #inset = 0;

  constructor(map: MapMatcher, start?: Start) {
    this.#map = map;
    this.#track = start && { pose: relativeTo(map.origin, start.pose), spread: start.spread ?? ROUGH, weakest: 0 };
  }

  /** An update that loses the pose says so here before it searches for it. */
  get isLost(): boolean {
    return this.#isLost;
  }

  /** `odometry` is the encoders' count at the scan's moment. Without it, the robot is taken to keep its velocity. */
  *update(scan: Scan, odometry?: Pose): InSteps<Localisation> {
    const view = viewOf(scan, this.#inset);
    const step = odometry ? relativeTo(this.#odometry ?? odometry, odometry) : this.#step;
    this.#odometry = odometry;
    const expected = this.#track && compose(this.#track.pose, step);
    const tracked = this.#track && (yield* this.#follow(this.#track, step, view));
    if (this.#isLost) this.#relocaliser ??= new Relocaliser(this.#map, expected);
    const match = this.#isLost ? yield* this.#relocalise(view, odometry, tracked) : tracked;
    if (match && !this.#isLost) {
      this.#relocaliser = undefined;
      this.#travelledLost = 0;
      this.#mayBeCarried = false;
      this.#inset = limit(this.#inset + SMOOTHING.inset * match.gap, this.#map.resolution);
    }
    this.#view = view;
    this.#guess = match?.pose ?? compose(this.#guess, step);
    const onMap = (pose: Pose): Pose => compose(this.#map.origin, pose);
    const guesses = this.#relocaliser?.candidates.map(onMap) ?? [];
    return { pose: onMap(this.#guess), lost: this.#isLost, fit: Math.max(0, match?.score ?? 0), guesses };
  }

  *#follow(last: Estimate, step: Pose, view: View): InSteps<Match> {
    const usual = this.#usual;
    const before = this.#view;
    const expected = compose(last.pose, step);
    // If the scene has moved as the wheels say, nobody has carried it, and a jump only mends an error of its own.
    const changeAt = (pose: Pose): number => {
      if (!before || this.#isLost) return 0;
      const poses = isApart(expected, pose, JUMP.metres, JUMP.turn) ? [pose, expected] : [pose];
      return Math.min(...poses.map((now) => changeBetween(before, last.pose, view, now)));
    };
    // A doubted pose counts only as long as the odometry leads to it, since some place nearby will always fit.
    const isDue = usual.conflict > REVIEW.conflict && this.#scans++ % REVIEW.period === 0;
    const below = isDue ? Infinity : usual.score - FALL.nearby;
    const match = follow(this.#map, last, step, view, before && this.#isLost ? undefined : { below, costOf: changeAt });
    const fall = usual.score - match.score;
    const jumped = isApart(expected, match.pose, JUMP.metres + JUMP.sigmas * last.spread, JUMP.turn);
    const change = changeAt(match.pose);
    this.#mayBeCarried ||= change > (jumped || fall > FALL.nearby ? CHANGE.withDoubt : CHANGE.alone);
    usual.score += SMOOTHING.usual * (match.score - usual.score);
    usual.conflict += SMOOTHING.usual * (match.conflict - usual.conflict);
    if (this.#isLost) this.#travelledLost += Math.hypot(step.x, step.y);

    const isRefuted =
      (jumped && this.#mayBeCarried) ||
      change > CHANGE.refuting ||
      match.conflict > KEEP.conflict ||
      usual.conflict > KEEP.usualConflict ||
      match.spread > KEEP.spread ||
      this.#travelledLost > PATIENCE;
    this.#step = this.#isLost ? ORIGIN : relativeTo(last.pose, match.pose);
    this.#track = isRefuted ? undefined : match;
    this.#isLost = isRefuted || !(yield* this.#isTrusted(view, match, fall));
    return match;
  }

  *#isTrusted(view: View, match: Match, fall: number): InSteps<boolean> {
    const { pose, score, conflict } = match;
    if (this.#mayBeCarried && !this.#relocaliser?.allows(pose)) return false;
    if (this.#isLost)
      return score >= REGAIN.score && conflict <= REGAIN.conflict && !(yield* this.#hasRival(view, match));
    return score >= KEEP.score && !(fall > FALL.anywhere && (yield* this.#hasRival(view, match)));
  }

  *#hasRival(view: View, { pose, score }: Match): InSteps<boolean> {
    const least = Math.max(RIVAL.score, score + RIVAL.lead);
    if (least >= 1) return false;
    const peaks = yield* this.#map.search(view, { least, count: RIVAL.peaks });
    return peaks
      .map((peak) => refine(this.#map, view, peak))
      .some((rival) => rival.score >= least && isApart(rival.pose, pose, RIVAL.distance, RIVAL.turn));
  }

  *#relocalise(view: View, odometry: Pose | undefined, tracked: Match | undefined): InSteps<Match | undefined> {
    const relocaliser = this.#relocaliser as Relocaliser;
    const found = yield* relocaliser.update(view, odometry);
    if (!found) return (this.#track && tracked) ?? relocaliser.best ?? tracked;
    [this.#track, this.#isLost, this.#step] = [found, false, ORIGIN];
    this.#usual = { score: found.score, conflict: found.conflict };
    return found;
  }
}

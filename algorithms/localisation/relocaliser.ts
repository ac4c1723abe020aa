import type { Pose } from '../../core/values/pose.ts';
import { toRadians } from '../geometry/angles.ts';
import { compose, isApart, ORIGIN, type Point, relativeTo } from '../geometry/pose.ts';
import type { InSteps } from '../in-steps.ts';
import { meanOf } from '../numbers.ts';
import { placeFacets } from '../scan-matching/facets.ts';
import { IcpMatcher } from '../scan-matching/icp-matcher.ts';
import type { MapMatcher, Match, View } from './map-matcher.ts';
import { follow, refine } from './tracking.ts';

/** A scan is a new view, and new evidence, once the robot has moved these metres, or turned this share of its lidar's sweep. */
const NEW_VIEW = { distance: 0.4, turn: 0.2 };
/** How many views are remembered, and how many of the latest are searched for together. */
const [MOST_VIEWS, SEARCHED_VIEWS] = [24, 8];
const MOST_HYPOTHESES = 24;
/** Hypotheses that are nearer than this are one. */
const SAME = { distance: 0.5, turn: toRadians(10) };
/** The least score of a search's peak, and how far it may be behind the best hypothesis. */
const PEAK = { least: 0.45, behind: 0.2 };
/** A difference of scores that is only noise, the lead that rules a rival out, and the one at which it is dropped. */
const LEAD = { noise: 0.03, decisive: 0.4, hopeless: 2 };
/** The mean score that a pose needs: from one view, falling by `view` with each further one, to `least`. */
const NEEDED = { first: 0.92, view: 0.04, least: 0.5 };
/** The greatest mean share of beams through walls, and the greatest standard deviation in metres. */
const MOST = { conflict: 0.05, spread: 0.2 };
/** Below this fit of one scan to the last, the robot has been carried, and the earlier views are of another place. */
const CARRIED = 0.25;
/** It searches again after this many views, or else after this many scans. */
const SEARCH_PERIOD = { views: 4, scans: 50 };
/** Those periods grow by their own length with every so many searches in vain, up to this many times it. */
const BACK_OFF = { searches: 4, most: 4 };
/** Weak peaks take most of a search's time. After so many searches in vain, it looks only for those with this score. */
const CHOOSY = { searches: 4, least: 0.7 };
/** Views, or else scans, after which a pose that nothing beats may be believed again. */
const HEARING = { views: 5, scans: 100 };
/** Among places that look alike, it takes the one that is this near to where it has driven since it was last trusted. */
const CONTINUITY = { distance: 1, turn: toRadians(25) };

/** A view, and where lidar odometry had the robot then. */
interface Sighting {
  readonly view: View;
  readonly at: Pose;
}

/** A match for each sighting, newest first. */
type Hypothesis = readonly [Match, ...Match[]];

/**
 * Global localisation. It keeps the latest views, and hypotheses of the path from which they were seen. A search of
 * the whole map adds hypotheses, and each is traced back through the views, so that all are judged on the same evidence.
 */
export class Relocaliser {
  readonly #map: MapMatcher;
  readonly #odometer = new IcpMatcher(ORIGIN);
  /** Newest first. Each scan replaces the first, unless it begins a new view. */
  #sightings: Sighting[] = [];
  /** Best first. */
  #hypotheses: Hypothesis[] = [];
  #lostAt: Pose | undefined;
  #lastView = ORIGIN;
  #scans = 0;
  #searches = 0;
  #wasChoosy = false;
  #sinceSearch = { views: Infinity, scans: Infinity };

  /** `lostAt` is where it should be at the first scan, unless it has been carried. */
  constructor(map: MapMatcher, lostAt?: Pose) {
    this.#map = map;
    this.#lostAt = lostAt;
  }

  get best(): Match | undefined {
    return this.#hypotheses[0]?.[0];
  }

  /** The places that fit, and that the best has not ruled out. */
  get candidates(): Pose[] {
    const [best] = this.#hypotheses;
    return this.#hypotheses
      .filter((path) => meanScore(path) >= NEEDED.least && leadOf(best ?? path, path) < LEAD.decisive)
      .map(([{ pose }]) => pose);
  }

  /** Takes in a scan, and gives the pose if there is no more doubt of it. */
  *update(view: View, odometry: Pose | undefined): InSteps<Match | undefined> {
    this.#advance({ view, at: this.#odometer.track(view.scan, odometry) });
    const { views, scans } = this.#sinceSearch;
    const patience = Math.min(1 + this.#searches / BACK_OFF.searches, BACK_OFF.most);
    const isDue = views >= patience * SEARCH_PERIOD.views || scans >= patience * SEARCH_PERIOD.scans;
    this.#scans += 1;
    if (isDue) yield* this.#search(this.#searches < CHOOSY.searches ? PEAK.least : CHOOSY.least);
    // No pose is trusted until a thorough search has failed to find it a rival.
    if ((this.#sinceSearch.views > 0 || this.#wasChoosy) && this.#decision) yield* this.#search(PEAK.least);
    // Never at the first scan, so that what drives by the pose learns that it was lost.
    return this.#scans > 1 ? this.#decision?.[0] : undefined;
  }

  /** Whether there has been time to find a better place than this, and none was found. */
  allows(pose: Pose): boolean {
    const path = this.#hypothesisAt(pose);
    return path !== undefined && this.#isUnbeaten(path);
  }

  #isUnbeaten(path: Hypothesis): boolean {
    const isHeard = this.#sightings.length >= HEARING.views || this.#scans >= HEARING.scans;
    return isHeard && leadOf(this.#hypotheses[0] ?? path, path) < LEAD.decisive / 2;
  }

  #advance(now: Sighting): void {
    const [last] = this.#sightings;
    if (last && this.#odometer.fit < CARRIED) this.#lostAt = undefined;
    if (!last || (this.#odometer.fit < CARRIED && this.#sightings.length > 2)) {
      [this.#sightings, this.#hypotheses] = [[now], []];
      [this.#sinceSearch.views, this.#searches] = [Infinity, 0];
      this.#lastView = now.at;
      return;
    }
    const sweep = Math.abs(now.view.scan.angleStep) * now.view.scan.ranges.length;
    const isKept = isApart(this.#lastView, now.at, NEW_VIEW.distance, NEW_VIEW.turn * sweep);
    if (isKept) this.#lastView = now.at;
    const earlier = <Item>(items: readonly Item[]): Item[] => items.slice(isKept ? 0 : 1, MOST_VIEWS);
    const step = relativeTo(last.at, now.at);
    this.#sightings = [now, ...earlier(this.#sightings)];
    this.#rank(this.#hypotheses.map((path) => [follow(this.#map, path[0], step, now.view), ...earlier(path)]));
    this.#sinceSearch.views += Number(isKept);
    this.#sinceSearch.scans += 1;
  }

  *#search(floor: number): InSteps<void> {
    const [now] = this.#sightings as [Sighting];
    const points = this.#sightings
      .slice(0, SEARCHED_VIEWS)
      .flatMap(({ view, at }): Point[] => placeFacets(view.facets, relativeTo(now.at, at)));
    const [best] = this.#hypotheses;
    const least = Math.max(floor, best ? meanScore(best) - PEAK.behind : 0);
    const peaks = yield* this.#map.search(now.view, { least, count: MOST_HYPOTHESES }, points);
    for (const peak of [...peaks, this.#reckoned ?? []].flat()) {
      const present = refine(this.#map, now.view, peak);
      const path = this.#hypothesisAt(present.pose) ? undefined : this.#tracedBack(present);
      if (path) this.#rank([...this.#hypotheses, path]);
      if (this.#sightings.length > 1) yield;
    }
    this.#sinceSearch = { views: 0, scans: 0 };
    this.#searches += 1;
    this.#wasChoosy = floor > PEAK.least;
  }

  /** Nothing, once it has fallen hopelessly behind the best. */
  #tracedBack(present: Match): Hypothesis | undefined {
    const [best] = this.#hypotheses;
    const path: [Match, ...Match[]] = [present];
    for (const [later, { view, at }] of this.#sightings.slice(1).entries()) {
      if (best && leadOf(best, path) >= LEAD.hopeless) return undefined;
      const step = relativeTo((this.#sightings[later] as Sighting).at, at);
      path.push(follow(this.#map, path[later] as Match, step, view));
    }
    return path;
  }

  #hypothesisAt(pose: Pose): Hypothesis | undefined {
    return this.#hypotheses.find(([present]) => !isApart(present.pose, pose, SAME.distance, SAME.turn));
  }

  #rank(hypotheses: Hypothesis[]): void {
    const ranked = hypotheses.sort((a, b) => meanScore(b) - meanScore(a));
    const isBestOfItsPlace = ([{ pose }]: Hypothesis, index: number): boolean =>
      ranked.slice(0, index).every(([better]) => isApart(better.pose, pose, SAME.distance, SAME.turn));
    this.#hypotheses = ranked
      .filter((path, index) => isBestOfItsPlace(path, index) && leadOf(ranked[0] ?? path, path) < LEAD.hopeless)
      .slice(0, MOST_HYPOTHESES);
  }

  /** Where lidar odometry has taken it since it was lost. */
  get #reckoned(): Pose | undefined {
    const [now] = this.#sightings;
    return this.#lostAt && now && compose(this.#lostAt, now.at);
  }

  get #decision(): Hypothesis | undefined {
    const [winner, reckoned] = [winnerOf(this.#hypotheses), this.#reckoned];
    if (winner || !reckoned) return winner;
    const { distance, turn } = CONTINUITY;
    const nearby = winnerOf(this.#hypotheses.filter(([{ pose }]) => !isApart(pose, reckoned, distance, turn)));
    return nearby && this.#isUnbeaten(nearby) ? nearby : undefined;
  }
}

/** The first, if it fits well enough and rules out the rest. */
function winnerOf([best, ...rivals]: readonly Hypothesis[]): Hypothesis | undefined {
  if (!best) return undefined;
  const needed = Math.max(NEEDED.least, NEEDED.first - NEEDED.view * (best.length - 1));
  const hasWon =
    meanScore(best) >= needed &&
    best[0].score >= NEEDED.least &&
    best[0].spread <= MOST.spread &&
    meanOf(best, ({ conflict }) => conflict) <= MOST.conflict &&
    rivals.every((rival) => leadOf(best, rival) >= LEAD.decisive);
  return hasWon ? best : undefined;
}

const meanScore = (path: Hypothesis): number => meanOf(path, ({ score }) => score);

/** By how much one hypothesis explains the views better than another. */
const leadOf = (leader: Hypothesis, rival: Hypothesis): number =>
  rival.reduce((lead, { score }, index) => {
    const ahead = (leader[index] as Match).score - score;
    return lead + Math.sign(ahead) * Math.max(0, Math.abs(ahead) - LEAD.noise);
  }, 0);

import { z } from 'zod';
import { isApart, type Point } from '../../algorithms/geometry/pose.ts';
import { alignedError } from '../../algorithms/pose-graph/aligned-error.ts';
import { defineReferee, length, type Pose } from '../../core/index.ts';

/** Metres and radians. Two visits that differ by less are to one site. */
const SAME_SITE = { metres: 0.25, heading: 0.3 };

interface Notes {
  /** Where the robot truly stood when it first named each site. */
  readonly places: Pose[];
  /** The edges, and each method's error. */
  readonly metrics: Record<string, number>;
  lastError?: number;
  mistake?: string;
}

/** Its metrics are `sites`, `edges`, and the RMS error of each method that has placed them, such as `M5`. */
export const siteMap = defineReferee({
  name: 'site-map',
  summary: 'A robot must tell its sites apart, know each again, and end with a true map of them.',
  inputs: {
    robot: z.string().describe('The robot that maps.'),
    atLeast: z.int().positive().describe('How many sites it must find.'),
    within: length.positive().describe('The greatest RMS error of its last map, after the best rigid alignment.'),
  },
  check: ({ inputs, modelOf }) => void modelOf('robot', inputs.robot),
  judge({ inputs: { robot, atLeast, within }, poseOf }, savepoint) {
    const notes = savepoint.recall<Notes>() ?? { places: [], metrics: {} };
    savepoint.keep(() => notes);
    const { places, metrics } = notes;

    function noteVisit(site: number): void {
      const { x, y, heading } = poseOf(robot);
      const here = { x, y, heading };
      const truly = places.findIndex((place) => !isApart(place, here, SAME_SITE.metres, SAME_SITE.heading));
      if (truly < 0 && site === places.length) places.push(here);
      else if (truly !== site)
        notes.mistake ??= `${robot} took ${truly < 0 ? 'a new site' : `site ${truly}`} for site ${site}`;
    }

    function noteMap({ method, sites, edges }: { method: string; sites: Point[]; edges: number }): void {
      notes.lastError = alignedError(sites, places);
      Object.assign(metrics, { edges, [method]: notes.lastError });
    }

    function shortfall(): string | undefined {
      if (places.length < atLeast) return `${robot} found ${places.length} sites, and needs ${atLeast}`;
      if (notes.lastError === undefined) return `${robot} made no map`;
      return notes.lastError > within ? `${robot}'s map is ${notes.lastError.toFixed(2)} m out` : undefined;
    }

    return {
      onEvent(event) {
        if (event.type !== 'report' || event.robot !== robot || notes.mistake) return;
        if (event.name === 'site') noteVisit(event.value as number);
        if (event.name === 'sites') noteMap(event.value as Parameters<typeof noteMap>[0]);
      },
      watch: () => notes.mistake,
      verdict: () => ({ metrics: { sites: places.length, ...metrics }, failure: notes.mistake ?? shortfall() }),
    };
  },
});

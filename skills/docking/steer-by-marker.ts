import { first, type Observable } from 'rxjs';
import { z } from 'zod';
import { type Decision, skewOf } from '../../algorithms/control/docking-laws.ts';
import { type Exchange, exchange, type SkillContext } from '../../core/index.ts';
import { detectorInputs } from './shared-inputs.ts';
import { type MarkerFrame, type SightEvent, trackMarker } from './watch-marker.ts';

/** The stream of messages in which the child tells the mother what it sees. No state depends on it. */
export const FEATURES = 'features';

export const featuresSchema = z.object({
  u: z.number(),
  slope: z.number(),
  width: z.number(),
  /** Whether the child is matching, and no longer approaching. */
  matching: z.boolean(),
  /** The angle that the mother has yet to turn, clockwise. The published controller gives it only on C3, as zero. */
  skew: z.number().optional(),
});

export type Features = z.output<typeof featuresSchema>;

/** The inputs of a skill that calls `steerByMarker`. */
export const steering = {
  ...detectorInputs,
  mother: z.string().optional().describe('The robot to tell what it sees, if the dock can turn.'),
};

/** What such a skill says. */
export const tellsFeatures = (inputs: Readonly<Record<string, unknown>>): Exchange[] =>
  'mother' in inputs ? [exchange('send', FEATURES, inputs.mother)] : [];

/** Drives by `law` until it is done, and streams the features to the mother. It stands still while it sees nothing. */
export function steerByMarker(
  context: SkillContext<typeof steering, 'camera', 'base', SightEvent>,
  { matching }: Pick<Features, 'matching'>,
  law: (seen: NonNullable<MarkerFrame['seen']>) => Decision,
): Observable<unknown> {
  const { inputs, base, link } = context;
  return trackMarker(context).pipe(
    first(({ seen }) => {
      if (!seen) {
        base.drive({});
        return false;
      }
      const { twist, done } = law(seen);
      const { u, slope, width } = seen.detection;
      const measured = inputs.controller === 'filtered' && { skew: skewOf(seen.marker) };
      const features: Features = { u, slope, width, matching, ...measured, ...(matching && done && { skew: 0 }) };
      if (inputs.mother !== undefined) link.send(inputs.mother, FEATURES, features);
      base.drive(twist);
      return done;
    }),
  );
}

import { filter, ignoreElements, map, merge, tap } from 'rxjs';
import { z } from 'zod';
import { composeInSpace } from '../../algorithms/geometry/rotation.ts';
import { defineService, exchange, type FullPose, tag } from '../../core/index.ts';
import { requireCalibratedCamera } from '../camera-needs.ts';
import { bodyLocator, requireDistinctTags } from '../tags/locate-tagged.ts';
import { prepareDetector, rest, watchTags } from '../tags/watch-tags.ts';

/** Seconds between two searches of the whole frame. In between, it looks only where the box's tags last were. */
const SEARCH_PERIOD = 4;
/** Seconds for which a teammate's sighting of the box is used. */
const REPORT_LASTS = 0.8;

const tags = z.array(tag).min(1);
const number = z.number();
const fullPose = z.object({ x: number, y: number, z: number, roll: number, pitch: number, heading: number });

/**
 * It takes the place of any `tracker` that the robot has. Each robot tells the others where it sees the box. So one
 * that sees none of the box's tags, but sees a teammate that does, still knows where the box is.
 *
 * @example services: [track-box: { box: [{ id: 0, size: 40 cm, at: { x: 34 cm, z: 30 cm } }] }]
 */
export const trackBox = defineService({
  name: 'track-box',
  summary:
    "Publishes a `tracker`: a box's pose, from its tags in the camera, or else through a teammate that is in view.",
  inputs: {
    box: tags.describe('The tags on the box, placed from the middle of its underside.'),
    team: z.record(z.string(), tags).default({}).describe('The tags on each robot that runs this service.'),
    rest,
  },
  reads: ['camera'],
  publishes: 'tracker',
  talks: () => [exchange('send', 'box-seen'), exchange('await', 'box-seen')],
  check({ inputs: { box, team }, camera }) {
    requireCalibratedCamera({ camera });
    requireDistinctTags([box, ...Object.values(team)].flat());
  },
  prepare: prepareDetector,
  run(context) {
    const { inputs, robot, link, clock, report } = context;
    const others = Object.entries(inputs.team).filter(([name]) => name !== robot);
    const idsOf = (some: typeof inputs.box): number[] => some.map(({ id }) => id);
    const search = {
      family: inputs.box[0]?.family as string,
      ids: idsOf([inputs.box, ...others.map(([, own]) => own)].flat()),
    };
    const locate = bodyLocator(context);

    const reports = new Map<string, { readonly box: FullPose; readonly heard: number }>();
    const listening$ = link.messages('box-seen').pipe(
      tap(({ from, data }) => {
        const box = fullPose.safeParse(data).data;
        if (box) reports.set(from, { box, heard: clock.now() });
      }),
      ignoreElements(),
    );
    const through = (name: string, teammate: FullPose): FullPose[] => {
      const last = reports.get(name);
      return last && clock.now() - last.heard < REPORT_LASTS ? [composeInSpace(teammate, last.box)] : [];
    };

    const looking$ = watchTags(context, search, { seconds: SEARCH_PERIOD, ids: idsOf(inputs.box) }).pipe(
      map((frame) => {
        const teammates = others.flatMap(([name, own]) => {
          const pose = locate(frame, own);
          return pose ? [{ name, pose }] : [];
        });
        for (const { name, pose } of teammates) report(name, { x: pose.x, y: pose.y, heading: pose.heading });
        const seen = locate(frame, inputs.box);
        // Only what it has seen for itself goes out, or two robots could keep up each other's belief.
        if (seen) for (const [name] of others) link.send(name, 'box-seen', seen);
        const box = seen ?? teammates.flatMap(({ name, pose }) => through(name, pose))[0];
        return box && { ...box, time: frame.time };
      }),
      filter((box) => box !== undefined),
    );
    return merge(listening$, looking$);
  },
});

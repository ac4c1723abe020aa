import { z } from 'zod';
import { penetration, rectangle } from '../../algorithms/geometry/polygon.ts';
import { distanceBetween } from '../../algorithms/geometry/pose.ts';
import { defineReferee, length, type TrueBody, zone } from '../../core/index.ts';
import { specsOf } from '../../devices/specs.ts';

const parcel = z.looseObject({
  goal: z.string().describe('The place where it waits.'),
  data: z.looseObject({ to: z.string().describe('The place where it is due.') }),
});

/** Parcels from one place look alike, so a porter carries any of those that are still due. */
interface Progress {
  /** The indices of the parcels that have been delivered. */
  readonly delivered: number[];
  /** By robot, the place where its load came aboard. */
  readonly loads: Record<string, string>;
  lowestCharge: number;
}

const outlineOf = ({ from, to }: z.output<typeof zone>) =>
  rectangle(
    { x: (from.x + to.x) / 2, y: (from.y + to.y) / 2, heading: 0 },
    Math.abs(to.x - from.x),
    Math.abs(to.y - from.y),
  );

const deviceOf = ({ model }: TrueBody, kind: 'battery' | 'parcel-latch'): string | undefined =>
  specsOf(model, kind).keys().next().value;

export const deliveries = defineReferee({
  name: 'deliveries',
  summary:
    'Each parcel must be latched at its place and released at its own, once. No battery may run empty, and no two robots share a narrow place.',
  inputs: {
    parcels: z.array(parcel).describe('The jobs, as a `team-queue` takes them.'),
    within: length.positive().default('15 cm').describe("How near a place the robot's centre must be."),
    narrow: z.record(z.string(), zone).default({}).describe('Rectangles, by name, that only one robot may reach into.'),
  },
  judge({ inputs: { parcels, within, narrow }, bodies, poseOf, stateOf }, savepoint) {
    const progress = savepoint.recall<Progress>() ?? { delivered: [], loads: {}, lowestCharge: 1 };
    savepoint.keep(() => progress);
    const { delivered, loads } = progress;
    const porters = bodies.flatMap((body) => {
      const [latch, battery] = [deviceOf(body, 'parcel-latch'), deviceOf(body, 'battery')];
      return latch ? [{ body, latch, battery, reach: Math.hypot(body.size.length, body.size.width) / 2 }] : [];
    });
    const zones = Object.entries(narrow).map(([name, corners]) => ({ name, ...corners, outline: outlineOf(corners) }));
    const due = () => [...parcels.entries()].filter(([index]) => !delivered.includes(index));
    const isAt = ({ pose }: TrueBody, place: string): boolean => distanceBetween(pose, poseOf(place)) <= within;
    const spotOf = ({ pose }: TrueBody): string => `(${pose.x.toFixed(2)}, ${pose.y.toFixed(2)})`;

    function load(porter: TrueBody): string | undefined {
      const here = due().filter(([, { goal }]) => isAt(porter, goal));
      const place = here[0]?.[1].goal;
      if (!place || here.length <= Object.values(loads).filter((from) => from === place).length)
        return `${porter.name} closed its latch at ${spotOf(porter)}, where no parcel waits`;
      loads[porter.name] = place;
      return undefined;
    }

    function unload(porter: TrueBody): string | undefined {
      const from = loads[porter.name];
      const [index] = due().find(([, { goal, data }]) => goal === from && isAt(porter, data.to)) ?? [];
      if (index === undefined)
        return `${porter.name} left a parcel from ${from} at ${spotOf(porter)}, where none is due`;
      delivered.push(index);
      delete loads[porter.name];
      return undefined;
    }

    function crowding(): string | undefined {
      const placed = porters.map(({ body, reach }) => ({ body, reach, pose: body.pose }));
      for (const { name, from, to, outline } of zones) {
        const isNear = (at: number, a: number, b: number, reach: number) =>
          Math.abs(2 * at - a - b) <= Math.abs(a - b) + 2 * reach;
        const near = placed.filter(
          ({ pose, reach }) => isNear(pose.x, from.x, to.x, reach) && isNear(pose.y, from.y, to.y, reach),
        );
        if (near.length < 2) continue;
        const [one, other] = near.filter(({ body }) => body.parts.some((part) => penetration(part.outline, outline)));
        if (one && other) return `${one.body.name} and ${other.body.name} are both in the ${name}`;
      }
      return undefined;
    }

    return {
      watch() {
        for (const { body, latch, battery } of porters) {
          const charge = battery ? Number(stateOf(body.name, battery).level) : 1;
          progress.lowestCharge = Math.min(progress.lowestCharge, charge);
          if (charge <= 0) return `the battery of ${body.name} is empty, at ${spotOf(body)}`;
          const isLoaded = Object.hasOwn(loads, body.name);
          const foul = stateOf(body.name, latch).closed !== isLoaded && (isLoaded ? unload(body) : load(body));
          if (foul) return foul;
        }
        return crowding();
      },
      verdict: () => ({
        metrics: { delivered: delivered.length, lowestCharge: progress.lowestCharge },
        failure: due().length > 0 && `${delivered.length} of ${parcels.length} parcels were delivered`,
      }),
    };
  },
});

import { z } from 'zod';
import { penetration } from '../../../algorithms/geometry/polygon.ts';
import { compose, relativeTo } from '../../../algorithms/geometry/pose.ts';
import {
  defineReferee,
  length,
  type Pose,
  type Referee,
  suggest,
  type TrueBody,
  type TrueContact,
} from '../../../core/index.ts';
import { type LiftSpec, specsOf } from '../../../devices/specs.ts';
import { docking } from './docking.ts';
import { contactBetween } from './reasons.ts';

/** Metres off the centre line, at which a track of 21 cm still fits a platform of 25 cm. */
const MOST_OFFSET = 0.02;

/** One lift's platform, as a referee sees it. */
class Platform {
  readonly carrier: TrueBody;
  readonly lift: string;
  readonly #plate: LiftSpec['platform'];

  constructor(carrier: TrueBody, lift: string) {
    this.carrier = carrier;
    this.lift = lift;
    this.#plate = (specsOf(carrier.model, 'lift').get(lift) as LiftSpec).platform;
  }

  /** A pose from the platform's middle, with x toward the carrier. */
  locate(pose: Pose): Pose {
    return relativeTo(compose(this.carrier.pose, { x: this.#plate.x, y: this.#plate.y, heading: Math.PI }), pose);
  }

  isUnder(pose: Pose): boolean {
    return this.#beyond(pose) <= 0;
  }

  /** How far a body sticks out, if any of it is over the platform. */
  overhangOf(body: TrueBody): number | undefined {
    const plate = this.carrier.parts.find(({ name }) => name === this.lift);
    if (!plate || !body.parts.some(({ outline }) => penetration(outline, plate.outline))) return undefined;
    const corners = body.parts.flatMap(({ outline }) => outline);
    return Math.max(...corners.map(({ x, y }) => this.#beyond({ x, y, heading: 0 })));
  }

  #beyond(pose: Pose): number {
    const { x, y } = this.locate(pose);
    return Math.max(Math.abs(x) - this.#plate.length / 2, Math.abs(y) - this.#plate.width / 2);
  }
}

/** A child must end over the platform and near its centre line, and never touch the carrier. */
function parkingReferee(platform: Platform, child: TrueBody, contacts: () => readonly TrueContact[]): Referee {
  const { carrier } = platform;
  return {
    watch: () => contactBetween(carrier, child, contacts()) && `${child.name} touched ${carrier.name}`,
    verdict() {
      if (!platform.isUnder(child.pose)) return { failure: `${child.name} did not end on ${carrier.name}'s platform` };
      const { y, heading } = platform.locate(child.pose);
      const metrics = { lateralError: Math.abs(y), headingError: Math.abs(heading) };
      const failure = `${child.name} ended ${(Math.abs(y) * 100).toFixed(1)} cm off the platform's centre line`;
      return { metrics, failure: Math.abs(y) > MOST_OFFSET && failure };
    },
  };
}

export const bays = defineReferee({
  name: 'bays',
  summary: 'Each child must end stowed, and no platform may move while one straddles it.',
  inputs: {
    carrier: z.string().describe('The robot that has the bays and the lift.'),
    children: z
      .record(z.string(), z.string())
      .describe("Where each child must end: a bay's name, or the lift's name for its platform."),
    overhang: length.nonnegative().default('1 cm').describe('How far a child may stick out of a platform that moves.'),
  },
  check({ inputs: { carrier, children }, modelOf, refuse, requireItem }) {
    const model = modelOf('carrier', carrier);
    if (!model) return;
    const lifts = specsOf(model, 'lift');
    for (const [child, bay] of Object.entries(children)) {
      if (Object.hasOwn(model.bays, bay)) {
        docking.check({
          inputs: { carrier, child, bay },
          modelOf: (_, robot) => modelOf('children', robot),
          refuse: (_, why) => refuse('children', why),
          requireItem,
        });
      } else if (lifts.has(bay)) modelOf('children', child);
      else {
        const known = [...Object.keys(model.bays), ...lifts.keys()];
        refuse('children', `${carrier} has no bay or lift "${bay}". ${suggest(bay, known)}`);
      }
    }
  },
  judge(context, savepoint) {
    const { inputs, bodyOf, contacts } = context;
    const carrier = bodyOf(inputs.carrier);
    const lifts = [...specsOf(carrier.model, 'lift').keys()];
    const lastHeights = new Map(lifts.map((lift) => [new Platform(carrier, lift), carrier.heightOf(lift)]));
    const ofChildren = Object.entries(inputs.children).map(([child, bay]) =>
      Object.hasOwn(carrier.model.bays, bay)
        ? docking.judge({ ...context, inputs: { carrier: carrier.name, child, bay } }, savepoint.open(child))
        : parkingReferee(new Platform(carrier, bay), bodyOf(child), contacts),
    );
    let foul = savepoint.recall<string>();
    savepoint.keep(() => foul);

    function judgePlatforms(): string | undefined {
      for (const [platform, before] of lastHeights) {
        const height = carrier.heightOf(platform.lift);
        if (height === before) continue;
        lastHeights.set(platform, height);
        for (const child of Object.keys(inputs.children)) {
          const out = platform.overhangOf(bodyOf(child)) ?? 0;
          if (out > inputs.overhang)
            return `${carrier.name}'s platform moved while ${child} straddled it, sticking out by ${(out * 100).toFixed(1)} cm`;
        }
      }
      return undefined;
    }

    return {
      watch(time) {
        foul ??= judgePlatforms();
        for (const referee of ofChildren) foul ??= referee.watch?.(time) || undefined;
        return foul;
      },
      // Each metric is the worst of any child.
      verdict() {
        const verdicts = ofChildren.map((referee) => referee.verdict?.() ?? {});
        const metrics: Record<string, number> = {};
        for (const [name, value] of verdicts.flatMap((verdict) => Object.entries(verdict.metrics ?? {})))
          metrics[name] = (name === 'clearance' ? Math.min : Math.max)(metrics[name] ?? value, value);
        return { metrics, failure: verdicts.find(({ failure }) => failure)?.failure };
      },
    };
  },
});

import { penetration } from '../../../algorithms/geometry/polygon.ts';
import { compose, relativeTo } from '../../../algorithms/geometry/pose.ts';
import type { Pose, Referee, TrueBody, TrueContact } from '../../../core/index.ts';
import { type LiftSpec, specsOf } from '../../../devices/specs.ts';
import { contactBetween } from './reasons.ts';

/** Metres off the centre line, at which a track of 21 cm still fits a platform of 25 cm. */
const MOST_OFFSET = 0.02;

/** One lift's platform, as a referee sees it. */
export class Platform {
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
    return relativeTo(compose(this.carrier.pose, { ...this.#plate, heading: Math.PI }), pose);
  }

  isUnder(pose: Pose): boolean {
    return this.#beyond(pose) <= 0;
  }

  /** How far a body sticks out, if any of it is over the platform. */
  overhangOf(body: TrueBody): number | undefined {
    const plate = this.carrier.parts.find(({ name }) => name === this.lift);
    if (!plate || !body.parts.some(({ outline }) => penetration(outline, plate.outline))) return undefined;
    const corners = body.parts.flatMap(({ outline }) => outline);
    return Math.max(...corners.map((corner) => this.#beyond({ ...corner, heading: 0 })));
  }

  #beyond(pose: Pose): number {
    const { x, y } = this.locate(pose);
    return Math.max(Math.abs(x) - this.#plate.length / 2, Math.abs(y) - this.#plate.width / 2);
  }
}

/** A child must end over the platform and near its centre line, and never touch the carrier. */
export function parkingReferee(platform: Platform, child: TrueBody, contacts: () => readonly TrueContact[]): Referee {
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

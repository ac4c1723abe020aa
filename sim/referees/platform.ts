import { compose, relativeTo } from '../../algorithms/geometry/pose.ts';
import type { Pose } from '../../core/values/pose.ts';
import { type LiftSpec, specsOf } from '../../devices/specs.ts';
import type { Body } from '../body.ts';
import { overlapInPlan } from '../solid.ts';
import type { Space } from '../space.ts';
import type { Referee, Verdict } from './referee.ts';

/** Metres off the centre line, at which a track of 21 cm still fits a platform of 25 cm. */
const MOST_OFFSET = 0.02;

/** One lift's platform, as a referee sees it. */
export class Platform {
  readonly carrier: Body;
  readonly lift: string;
  readonly #plate: LiftSpec['platform'];

  constructor(carrier: Body, lift: string) {
    this.carrier = carrier;
    this.lift = lift;
    this.#plate = (specsOf(carrier.model, 'lift').get(lift) as LiftSpec).platform;
  }

  /** A pose from the platform's middle, with x toward the carrier. */
  locate(pose: Pose): Pose {
    return relativeTo(compose(this.carrier.stance, { ...this.#plate, heading: Math.PI }), pose);
  }

  isUnder(pose: Pose): boolean {
    return this.#beyond(pose) <= 0;
  }

  /** How far a body sticks out, if any of it is over the platform. */
  overhangOf(body: Body): number | undefined {
    const plate = this.carrier.solids.find(({ name }) => name === this.lift);
    if (!plate || !body.solids.some((solid) => overlapInPlan(solid, plate))) return undefined;
    const corners = body.solids.flatMap(({ outline }) => outline);
    return Math.max(...corners.map((corner) => this.#beyond({ ...corner, heading: 0 })));
  }

  #beyond(pose: Pose): number {
    const { x, y } = this.locate(pose);
    return Math.max(Math.abs(x) - this.#plate.length / 2, Math.abs(y) - this.#plate.width / 2);
  }
}

/** A child must end over the platform and near its centre line, and never touch the carrier. */
export function parkingReferee(platform: Platform, child: Body, space: Space): Referee {
  const { carrier } = platform;
  const watch = (): string | undefined =>
    space.contacts.some(({ mover, other }) => [carrier, child].every((body) => body === mover || body === other.body))
      ? `${child.name} touched ${carrier.name}`
      : undefined;

  function verdict(): Verdict {
    if (!platform.isUnder(child.stance))
      return { failure: `${child.name} did not end on ${carrier.name}'s platform`, metrics: {} };
    const { y, heading } = platform.locate(child.stance);
    const metrics = { lateralError: Math.abs(y), headingError: Math.abs(heading) };
    if (Math.abs(y) <= MOST_OFFSET) return { metrics };
    return {
      failure: `${child.name} ended ${(Math.abs(y) * 100).toFixed(1)} cm off the platform's centre line`,
      metrics,
    };
  }

  return { watch, verdict };
}

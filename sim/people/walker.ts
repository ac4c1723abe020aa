import { nearestPoint, type Path, pathLength, pointAt } from '../../algorithms/geometry/path.ts';
import { bearingTo, distanceBetween, type Point } from '../../algorithms/geometry/pose.ts';
import { clamp } from '../../algorithms/numbers.ts';
import type { Clearance } from '../../algorithms/planning/clearance.ts';
import { findGridPath, smoothPath } from '../../algorithms/planning/route.ts';
import type { Random } from '../../core/kernel/random.ts';
import type { Savepoint } from '../../core/kernel/savepoint.ts';
import type { Body } from '../body.ts';
import type { Space } from '../space.ts';
import { draw, type Person } from './person.ts';

/** Metres a second. A body stands if no point of it is faster. */
const STANDING = 0.05;
/** Metres ahead within which a person notices what stands, and seconds between two looks. */
const [SIGHT, LOOK_PERIOD] = [2, 0.2];
/** Metres along the path to the point that a person walks toward. */
const LOOK_AHEAD = 0.2;
/** Metres that a person keeps from things where there is room. */
const MARGIN = 0.15;
/** Metres. However near a body stands, the plan leaves a person this much room to set off in. */
const ELBOW_ROOM = 0.15;
/** The sine of the angle up to which a person only brushes past a body, and walks on. */
const GLANCING = 0.5;
/** Radians a second. */
const TURN_RATE = 6;
/** Seconds for which a person stands after a bump, or on finding no way. Chance keeps two from mirroring each other. */
const HESITATION = { between: [0.3, 1] };
/** Times that a person who wanders is held up on one walk before they go elsewhere. */
const PATIENCE = 8;

export interface Surroundings {
  readonly space: Space;
  readonly floor: Clearance;
  readonly random: Random;
  readonly savepoint: Savepoint | undefined;
  /** Where a person's walk of this number leads. Nothing, once there are no more. */
  goalOf(walk: number): Point | undefined;
  onBump(other: Body): void;
}

const stands = ({ twist, radius }: Body): boolean =>
  !twist || Math.hypot(twist.forward, twist.sideways) + Math.abs(twist.turn) * radius <= STANDING;

/** Walks one person from place to place: round what is fixed or stands, and blindly into whatever moves. */
export class Walker {
  readonly #person: Person;
  readonly #body: Body;
  readonly #around: Surroundings;
  /** `walk` counts the goals, and `rest` is the seconds that are left to stand. */
  readonly #progress: { walk: number; rest: number };
  #route: { readonly path: Path; readonly speed: number; readonly avoids: Map<Body, Point>; along: number } | undefined;
  #sinceLook = 0;
  #holdUps = 0;
  /** A person who has just walked into something knows that it is there, though it moves. */
  #bumped: Body | undefined;

  constructor(person: Person, body: Body, around: Surroundings) {
    this.#person = person;
    this.#body = body;
    this.#around = around;
    this.#progress = around.savepoint?.recall() ?? { walk: 1, rest: draw(person.delay, around.random) };
    around.savepoint?.keep(() => this.#progress);
  }

  step(seconds: number): void {
    this.#body.twist = undefined;
    this.#progress.rest -= seconds;
    if (this.#progress.rest > 0) return;
    this.#sinceLook += seconds;
    if (!this.#route || (this.#sinceLook >= LOOK_PERIOD && this.#seesObstacle())) this.#plan();
    this.#stride(seconds);
  }

  #stride(seconds: number): void {
    const [body, route, { space }] = [this.#body, this.#route, this.#around];
    if (!route) return;
    route.along = nearestPoint(route.path, body.stance, route.along, route.along + LOOK_AHEAD).along;
    const target = pointAt(route.path, route.along + LOOK_AHEAD);
    const bearing = bearingTo(body.stance, target);
    const speed = Math.min(route.speed, distanceBetween(body.stance, target) / seconds);
    const turn = clamp(bearing / seconds, -TURN_RATE, TURN_RATE);
    body.twist = { forward: speed * Math.cos(bearing), sideways: speed * Math.sin(bearing), turn };
    const [before, touches] = [body.stance, space.contacts.length];
    space.drive(body, body.twist, seconds);

    const isHeldUp = distanceBetween(before, body.stance) < (speed * seconds) / 4;
    const [x, y] = [Math.cos(before.heading + bearing), Math.sin(before.heading + bearing)];
    const bump = space.contacts
      .slice(touches)
      .find(({ other, push }) => other.body && push.x * x + push.y * y < -GLANCING);
    this.#bumped = bump?.other.body;
    if (this.#bumped) this.#around.onBump(this.#bumped);
    if (speed < route.speed) this.#stop(this.#person.pause, true);
    else if (isHeldUp || bump) this.#giveWay();
  }

  /** One who wanders goes elsewhere if there is no way, or the way keeps failing. One with a path tries again. */
  #giveWay(): void {
    this.#stop(HESITATION, !this.#person.path && (!this.#route || ++this.#holdUps >= PATIENCE));
  }

  #stop(pause: Person['pause'], isWalkOver: boolean): void {
    this.#route = undefined;
    this.#progress.rest = draw(pause, this.#around.random);
    if (!isWalkOver) return;
    this.#progress.walk += 1;
    this.#holdUps = 0;
  }

  #standingNearby(): Body[] {
    const own = this.#body;
    return this.#around.space.bodies.filter(
      (body) =>
        body !== own &&
        distanceBetween(body.stance, own.stance) < SIGHT + body.radius &&
        (stands(body) || body === this.#bumped),
    );
  }

  /** Whether something stands on the path, and stood elsewhere when that was planned. */
  #seesObstacle(): boolean {
    this.#sinceLook = 0;
    const route = this.#route;
    return this.#standingNearby().some((body) => {
      const known = route?.avoids.get(body);
      if (!route || (known && distanceBetween(known, body.stance) < MARGIN)) return false;
      const nearest = nearestPoint(route.path, body.stance, route.along, route.along + SIGHT);
      return distanceBetween(nearest, body.stance) < body.radius + this.#body.radius;
    });
  }

  #plan(): void {
    const { floor, goalOf, random } = this.#around;
    const [{ stance: from, radius }, { walk }] = [this.#body, this.#progress];
    const to = goalOf(walk);
    if (!to) return void this.#stop(Number.MAX_VALUE, false);
    const standing = this.#standingNearby();
    const clearance = floor.with(
      standing.map(({ stance, radius }) => ({
        ...{ x: stance.x, y: stance.y },
        radius: Math.min(radius, distanceBetween(stance, from) - ELBOW_ROOM),
      })),
    );
    const request = { from, to, radius, margin: MARGIN, planner: 'a-star' } as const;
    const found = findGridPath(clearance, request);
    this.#route = undefined;
    if (typeof found === 'string') return void this.#giveWay();
    const path = smoothPath(clearance, request, found);
    if (pathLength(path) === 0) return void this.#stop(this.#person.pause, true);
    const speed = draw(this.#person.speed, random.fork(`speed ${walk}`));
    this.#route = { path, speed, avoids: new Map(standing.map((body) => [body, body.stance])), along: 0 };
  }
}

import { wrapAngle } from '../algorithms/geometry/angles.ts';
import { rectangle } from '../algorithms/geometry/polygon.ts';
import type { OutsideSimulator, Touch } from '../core/contracts/outside-simulator.ts';
import type { FullPose } from '../core/values/pose.ts';
import { type Body, speedAlong, type Velocity } from './body.ts';
import type { Contact, OwnedSolid } from './contact.ts';
import type { Physics } from './physics/physics.ts';
import { createSolid, type Solid } from './solid.ts';
import type { Space } from './space.ts';

/** The sine of a normal's slope beyond which one body rests on the other. */
const RESTING = 0.7;
/** Metres. Of a fixed thing only the touched spot is known, which is taken to be this wide. */
const SPOT = 0.02;
const STILL: Velocity = { x: 0, y: 0, turn: 0 };

/**
 * Lets an outside simulator take the place of the physics. The bodies that it knows stand where it says, and touch what
 * it says. So referees, scripts and the devices that it lacks work as in any other run.
 */
export class Mirror implements Physics {
  readonly #outside: OutsideSimulator;
  readonly #space: Space;
  readonly #bodies: ReadonlyMap<string, Body>;
  readonly #motions = new Map<Body, { readonly time: number; readonly pose: FullPose; readonly velocity: Velocity }>();

  constructor(outside: OutsideSimulator, space: Space) {
    this.#outside = outside;
    this.#space = space;
    this.#bodies = new Map(space.bodies.filter(({ name }) => outside.truth.poses.has(name)).map((it) => [it.name, it]));
    space.onRelocate = (body) => {
      this.#motions.delete(body);
      if (this.#bodies.has(body.name)) outside.place(body.name, { roll: 0, pitch: 0, ...body.stance });
    };
    this.#stand();
  }

  readonly step = (): void => {
    const { contacts } = this.#space;
    this.#stand();
    // This finds what stands on what, but sets each body to a height of the mission's world.
    this.#space.settle();
    this.#stand();
    const others = contacts.filter(({ mover }) => !this.#bodies.has(mover.name));
    const touches = this.#outside.truth.takeTouches().flatMap((touch) => this.#contactOf(touch) ?? []);
    contacts.splice(0, Infinity, ...others, ...touches);
    // Afterwards, since a touch has slowed its bodies.
    this.#measureSpeeds();
  };

  free(): void {}

  #stand(): void {
    const { poses, lifts } = this.#outside.truth;
    for (const [name, body] of this.#bodies)
      body.stance = { ...(poses.get(name) as FullPose), lifts: { ...body.stance.lifts, ...lifts.get(name) } };
  }

  #measureSpeeds(): void {
    const { poses, time } = this.#outside.truth;
    for (const [name, body] of this.#bodies) {
      const [last, pose] = [this.#motions.get(body), poses.get(name) as FullPose];
      if (last?.time !== time)
        this.#motions.set(body, { time, pose, velocity: last ? velocityOf(last.pose, pose, time - last.time) : STILL });
    }
  }

  #contactOf({ own, other, at, normal }: Touch): Contact | undefined {
    const [mover, struck] = [this.#bodies.get(own.name), this.#bodies.get(other.name)];
    if (!mover || Math.abs(normal.z) > RESTING) return undefined;
    const speedOf = (body: Body | undefined): number =>
      body ? speedAlong(normal, at, body.stance, this.#motions.get(body)?.velocity ?? STILL) : 0;
    const sign = Math.sign(speedOf(struck) - speedOf(mover)) || 1;
    const [speed, oncoming] = [-sign * speedOf(mover), sign * speedOf(struck)];
    // Of two bodies, the one that comes faster is the mover.
    if (struck && oncoming > speed) return this.#contactOf({ own: other, other: own, at, normal });
    const spot = createSolid(other.name, rectangle({ ...at, heading: 0 }, SPOT, SPOT), -Infinity, Infinity);
    const hit = struck ? partOf(struck, other.part) : { body: undefined, solid: spot };
    const push = { x: sign * normal.x, y: sign * normal.y, depth: 0 };
    return { mover, solid: partOf(mover, own.part).solid, other: hit, push, at, speed, oncoming };
  }
}

const partOf = (body: Body, part: string): OwnedSolid => ({
  body,
  solid: body.solids.find(({ name }) => name === part) ?? (body.solids[0] as Solid),
});

const velocityOf = (from: FullPose, to: FullPose, seconds: number): Velocity => ({
  x: (to.x - from.x) / seconds,
  y: (to.y - from.y) / seconds,
  turn: wrapAngle(to.heading - from.heading) / seconds,
});

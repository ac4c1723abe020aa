import { contains, rectangle } from '../algorithms/geometry/polygon.ts';
import { advance, compose, relativeTo } from '../algorithms/geometry/pose.ts';
import type { Pose, Twist } from '../core/values/pose.ts';
import type { BoxSize } from '../core/world/appearance.ts';
import type { Body } from './body.ts';
import { BodyGrid } from './body-grid.ts';
import { type Contact, drivenContact, liftedContact, type Overlap, type OwnedSolid } from './contact.ts';
import { liftHeight, type Stance } from './shape.ts';
import { type Bounds, boundsMeet, HIGHEST_LEDGE, overlap, overlapInPlan, type Solid } from './solid.ts';
import { canClimb, meetsStep } from './terrain/relief.ts';

/** A body that cannot be freed in this many pushes stays where it was. */
const MOST_PUSHES = 4;
/** Metres. A push leaves this gap, so that rounding cannot leave an overlap. */
const SKIN = 1e-7;
/** Metres. A longer move is made in parts, so that nothing jumps through a wall. */
const LONGEST_STRIDE = 0.01;
/** Enough for the highest speed that a model may have. It bounds the work of an absurdly fast turn. */
const MOST_STRIDES = 200;

export const stridesIn = (metres: number): number => Math.min(Math.ceil(metres / LONGEST_STRIDE), MOST_STRIDES);

/** The floor and all that is on it. It moves bodies, carries their loads along, and lets nothing pass through anything. */
export class Space {
  readonly bodies: readonly Body[];
  /** What has run into what since this was last emptied. */
  readonly contacts: Contact[] = [];
  /** Is told of each body that has been set down elsewhere. */
  onRelocate: ((body: Body) => void) | undefined;
  readonly #fixed: readonly OwnedSolid[];
  readonly #grid: BodyGrid;
  /** For each body that is held or stands on another, that other; and the other way round. */
  readonly #carriers = new Map<Body, Body>();
  readonly #loads = new Map<Body, Body[]>();

  constructor(fixed: readonly Solid[], bodies: readonly Body[]) {
    this.#fixed = fixed.map((solid) => ({ solid, body: undefined }));
    this.bodies = bodies;
    this.#grid = new BodyGrid(bodies);
    this.settle();
  }

  /** The body of a name that `checkWorld` has passed. */
  body(name: string): Body {
    const body = this.bodies.find((candidate) => candidate.name === name);
    if (!body) throw new Error(`there is no body "${name}" in this world`);
    return body;
  }

  /** Moves a body by its wheels. What it runs into stays put, and the body slides along it. */
  drive(body: Body, alongGround: Required<Twist>, seconds: number): void {
    if (body.rigid) return;
    const twist = body.ground ? fromAbove(alongGround, body.stance) : alongGround;
    const { length, width } = body.size;
    const fastest = Math.abs(twist.forward) + Math.abs(twist.sideways) + (Math.abs(twist.turn) * (length + width)) / 2;
    const strides = stridesIn(fastest * seconds);
    const isFree = !body.ground && body.stance.z === 0 && !body.support && !this.#loads.get(body)?.length;
    if (isFree && this.isAlone(body, fastest * seconds)) {
      for (let stride = 0; stride < strides; stride++) {
        const { x, y, heading } = advance(body.stance, twist, seconds / strides);
        body.stance = { x, y, heading, z: 0, lifts: body.stance.lifts };
      }
      return;
    }
    const group = this.#withLoads([body]);
    for (let stride = 0; stride < strides; stride++) {
      const pose = advance(body.stance, twist, seconds / strides);
      if (body.ground && body.ability && !canClimb(body.ground, body.size, body.ability, body.stance, pose)) return;
      this.#slide(group, pose);
    }
  }

  /** Grows or shrinks a body by one stride, and pushes it off what it meets. Returns false if it is wedged. */
  resizeSlightly(body: Body, size: BoxSize): boolean {
    const { ground, ability, stance, size: from } = body;
    const outline = ({ length, width }: BoxSize) => rectangle(stance, length, width);
    if (ground && ability && meetsStep(ground, ability.step, outline(from), outline(size))) return false;
    const group = this.#withLoads([body]);
    const riders = this.#ridersOn(body, 'body');
    const { z } = body.footing(stance);
    body.setSize(size);
    raise(group, body.footing(stance).z - z);
    raise(riders, size.height - from.height);
    return this.#slide(group, body.stance);
  }

  /** Takes a group's first body to a pose nearby, or as near as what it meets allows. Returns false if it is wedged. */
  #slide(group: readonly Body[], to: Pose): boolean {
    const body = group[0] as Body;
    let pose = to;
    for (let pushes = 0; pushes < MOST_PUSHES; pushes++) {
      const contact = this.#attempt(group, () => carry(group, body.stance, pose));
      if (!contact) return true;
      this.contacts.push(drivenContact(contact, body));
      const { x, y, depth } = contact.push;
      pose = { x: pose.x + x * (depth + SKIN), y: pose.y + y * (depth + SKIN), heading: pose.heading };
    }
    return false;
  }

  /** Sets a body down on the floor elsewhere, with its load. Returns false, and leaves it, if there is no room. */
  relocate(body: Body, pose: Pose): boolean {
    const group = this.#withLoads([body]);
    const obstruction = this.#attempt(group, () => {
      raise(group, body.footing(body.stance).z - body.stance.z);
      carry(group, body.stance, pose);
    });
    if (!obstruction) for (const moved of group) this.onRelocate?.(moved);
    return !obstruction;
  }

  /** Moves a body that is held, with its load. Returns false, and leaves it, if it would hit something. */
  shift(body: Body, pose: Pose, z: number, seconds: number): boolean {
    const speed = Math.hypot(pose.x - body.stance.x, pose.y - body.stance.y, z - body.stance.z) / seconds;
    const group = this.#withLoads([body]);
    const contact = this.#attempt(group, () => {
      carry(group, body.stance, pose);
      raise(group, z - body.stance.z);
    });
    if (contact) this.contacts.push(liftedContact(contact, speed));
    return !contact;
  }

  /** Moves a lift and what stands on it. Returns false, and leaves it, if it would jam against something. */
  moveLift(body: Body, lift: string, height: number, speed: number): boolean {
    const riders = this.#ridersOn(body, lift);
    const contact = this.#attempt(
      [...riders, body],
      () => {
        raise(riders, height - liftHeight(body.stance, lift));
        body.stance = { ...body.stance, lifts: { ...body.stance.lifts, [lift]: height } };
      },
      riders,
    );
    if (contact) this.contacts.push(liftedContact(contact, speed));
    return !contact;
  }

  /** Whether nothing at all comes within `margin` of a body's bounds. Most bodies are so, most of the time. */
  isAlone(body: Body, margin: number): boolean {
    const { x, y } = body.stance;
    const range = body.radius + margin;
    for (const { solid } of this.#fixed) {
      const { west, east, south, north } = solid.bounds;
      if (x + range >= west && x - range <= east && y + range >= south && y - range <= north) return false;
    }
    return this.#grid.isAlone(body, margin);
  }

  /** Whether anything that is not `owner`'s own, or in its grip, reaches into `zone`. */
  feels(zone: Solid, owner: Body): boolean {
    return this.#near(zone.bounds, [owner]).some(({ solid, body }) => body?.heldBy !== owner && overlap(zone, solid));
  }

  /** The deepest overlap of any of `group` with anything but the bodies in `except`. */
  obstruction(group: readonly Body[], except = group): Overlap | undefined {
    let deepest: Overlap | undefined;
    for (const mover of group) {
      for (const other of this.#near(mover.bounds, except)) {
        for (const solid of mover.solids) {
          const push = overlap(solid, other.solid);
          if (push && push.depth > (deepest?.push.depth ?? 0)) deepest = { mover, solid, other, push };
        }
      }
    }
    return deepest;
  }

  /** Rests every body on the highest surface under it. */
  settle(): void {
    for (const body of this.bodies) this.#noteCarrier(body);
    this.#settle(this.bodies);
  }

  /** Returns whether any has risen or fallen. */
  #settle(bodies: readonly Body[]): boolean {
    let hasMoved = false;
    for (const body of bodies) {
      body.support = undefined;
      if (body.heldBy) continue;
      if (body.rigid) {
        this.#noteCarrier(body);
        continue;
      }
      const { z } = body.stance;
      let rest = body.footing(body.stance).z;
      for (const { solid, body: owner } of this.#near(body.bounds, [body])) {
        if (solid.top < rest || solid.top > z + HIGHEST_LEDGE) continue;
        if (contains(solid.outline, body.stance)) {
          rest = solid.top;
          body.support = owner && { body: owner, part: solid.name };
        } else if (z > rest && body.solids.some((own) => overlapInPlan(own, solid))) {
          // An edge keeps a body from falling, but neither lifts nor carries it.
          rest = Math.min(z, solid.top);
        }
      }
      this.#noteCarrier(body);
      if (rest !== z) raise(this.#withLoads([body]), rest - z);
      hasMoved ||= rest !== z;
    }
    return hasMoved;
  }

  #noteCarrier(body: Body): void {
    const [before, now] = [this.#carriers.get(body), body.heldBy ?? body.support?.body];
    if (before === now) return;
    if (before) this.#loads.set(before, this.#loads.get(before)?.filter((load) => load !== body) ?? []);
    if (now) this.#loads.set(now, this.#grid.inOrder([...(this.#loads.get(now) ?? []), body]));
    if (now) this.#carriers.set(body, now);
    else this.#carriers.delete(body);
  }

  /** Only what is or was beside a body that has moved can have lost or gained its footing. */
  #settleAround(moves: readonly { body: Body; bounds: Bounds }[]): void {
    const areas = moves.map(({ body, bounds }) => this.#grid.within(spanning(bounds, body.bounds)));
    const near = areas.length === 1 ? (areas[0] as Body[]) : this.#grid.inOrder([...new Set(areas.flat())]);
    if (this.#settle(near)) this.settle();
  }

  /** Makes a change to a group, and takes it back if the group, or its part `within`, then overlaps the rest. */
  #attempt(group: readonly Body[], change: () => void, within: readonly Body[] = []): Overlap | undefined {
    const before = group.map((body) => ({ body, stance: body.stance, bounds: body.bounds }));
    change();
    const contact = this.obstruction(group) ?? this.obstruction(within);
    if (!contact) this.#settleAround(before);
    else for (const { body, stance } of before) body.stance = stance;
    return contact;
  }

  /** These bodies, and all that they hold or that stands on them. */
  #withLoads(carriers: readonly Body[]): Body[] {
    const group = [...carriers];
    for (const carrier of group) {
      for (const body of this.#loads.get(carrier) ?? []) if (!group.includes(body)) group.push(body);
    }
    return group;
  }

  /** What stands on one part of a body, with its own loads. */
  #ridersOn(body: Body, part: string): Body[] {
    const loads = this.#loads.get(body) ?? [];
    return this.#withLoads(loads.filter(({ support }) => support?.body === body && support.part === part));
  }

  #near(bounds: Bounds, except: readonly Body[]): OwnedSolid[] {
    const parts: OwnedSolid[] = [];
    for (const part of this.#fixed) if (boundsMeet(bounds, part.solid.bounds)) parts.push(part);
    for (const body of this.#grid.within(bounds)) {
      if (except.includes(body)) continue;
      for (const solid of body.solids) if (boundsMeet(bounds, solid.bounds)) parts.push({ solid, body });
    }
    return parts;
  }
}

const spanning = (a: Bounds, b: Bounds): Bounds => ({
  west: Math.min(a.west, b.west),
  east: Math.max(a.east, b.east),
  south: Math.min(a.south, b.south),
  north: Math.max(a.north, b.north),
});

/** On a slope, wheels cover less of the map than they roll. */
const fromAbove = ({ forward, sideways, turn }: Required<Twist>, { pitch = 0, roll = 0 }: Stance): Required<Twist> => ({
  forward: forward * Math.cos(pitch),
  sideways: sideways * Math.cos(roll),
  turn,
});

/** Moves a group rigidly, by the move that takes its first body from `from` to `to`. All rise and lean with that one. */
function carry(group: readonly Body[], from: Pose, to: Pose): void {
  const carrier = group[0] as Body;
  const [before, after] = [carrier.footing(from), carrier.footing(to)];
  for (const body of group) {
    const { stance } = body;
    const { x, y, heading } = stance === from ? to : compose(to, relativeTo(from, stance));
    body.stance = { x, y, heading, ...after, z: after.z + (stance.z - before.z), lifts: stance.lifts };
  }
}

function raise(group: readonly Body[], by: number): void {
  for (const body of group) body.stance = { ...body.stance, z: body.stance.z + by };
}

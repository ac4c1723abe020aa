import type { Collider, World } from '@dimforge/rapier3d-deterministic-compat';
import type { Point } from '../../algorithms/geometry/pose.ts';
import type { Body } from '../body.ts';
import type { Contact, OwnedSolid } from '../contact.ts';
import type { Solid } from '../solid.ts';
import { EngineBody } from './engine-body.ts';

/** The sine of a normal's slope beyond which one body rests on the other. */
const RESTING = 0.7;
/** Metres a second. Items that merely lean on something have not run into it. */
const LEANING = 0.01;

/** Where two things touch, and the way from the second to the first. */
interface Touch {
  readonly at: Point;
  readonly away: Point;
}

/** The engine knows a body as one box. */
export const partOf = (body: Body): OwnedSolid => ({ body, solid: body.solids[0] as Solid });

/** Reads from the engine what its bodies have pressed against. It parts them before they overlap, so overlaps do not tell. */
export class Touches {
  readonly #engine: World;
  /** By their colliders' handles: the things that the engine does not move, and the sides of those that it does. */
  readonly #others = new Map<number, OwnedSolid>();
  readonly #sides = new Map<number, { readonly collider: Collider; readonly moved: EngineBody }>();

  constructor(engine: World) {
    this.#engine = engine;
  }

  add({ handle }: Collider, part: OwnedSolid): void {
    this.#others.set(handle, part);
  }

  addMoved(moved: EngineBody): void {
    for (const collider of moved.sides) this.#sides.set(collider.handle, { collider, moved });
  }

  /** The contacts of the last step. */
  read(): Contact[] {
    const contacts: Contact[] = [];
    const seen = new Set<number>();
    for (const { collider: own, moved } of this.#sides.values()) {
      seen.add(own.handle);
      const near: Collider[] = [];
      this.#engine.contactPairsWith(own, (collider) => seen.has(collider.handle) || near.push(collider));
      for (const collider of near) {
        const other = this.#sides.get(collider.handle)?.moved ?? this.#others.get(collider.handle);
        const touch = other !== moved && other && this.#touch(own, collider);
        const contact = touch && contactOf(moved, other, touch);
        if (contact) contacts.push(contact);
      }
    }
    return contacts;
  }

  /** Where two colliders press on each other from the side. */
  #touch(own: Collider, other: Collider): Touch | undefined {
    let touch: Touch | undefined;
    this.#engine.contactPair(own, other, (manifold, isFlipped) => {
      let isPressed = false;
      for (let index = manifold.numContacts(); index-- > 0 && !isPressed; )
        isPressed = manifold.contactImpulse(index) > 0;
      const at = isPressed && manifold.solverContactPoint(0);
      if (!at) return;
      const { x, y, z } = manifold.normal();
      const sign = isFlipped ? 1 : -1;
      if (Math.abs(z) < RESTING) touch = { at, away: { x: sign * x, y: sign * y } };
    });
    return touch;
  }
}

function contactOf(own: EngineBody, other: EngineBody | OwnedSolid, { at, away }: Touch): Contact | undefined {
  const toward = { x: -away.x, y: -away.y };
  const speed = own.speedAlong(toward, at);
  const oncoming = (other instanceof EngineBody ? other : other.body)?.speedAlong(away, at) ?? 0;
  // Of two bodies that the engine moves, the one that comes faster is the mover.
  if (other instanceof EngineBody && oncoming > speed) return contactOf(other, own, { at, away: toward });
  if (speed <= (own.body.twist ? 0 : LEANING)) return undefined;
  const struck = other instanceof EngineBody ? partOf(other.body) : other;
  const push = { ...away, depth: 0 };
  return { mover: own.body, solid: partOf(own.body).solid, other: struck, push, at, speed, oncoming };
}

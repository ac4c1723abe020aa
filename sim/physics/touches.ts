import type { Collider, World } from '@dimforge/rapier3d-deterministic-compat';
import type { Position } from '../../core/appearance.ts';
import type { Contact, Part } from '../contact.ts';
import type { EngineBody } from './engine-body.ts';

/** The sine of a normal's slope beyond which one body rests on the other. */
const RESTING = 0.7;
/** Metres a second. Items that merely lean on something have not run into it. */
const LEANING = 0.01;

/** Reads from the engine what its bodies have pressed against. It parts them before they overlap, so overlaps do not tell. */
export class Touches {
  readonly #engine: World;
  /** By a collider's handle. */
  readonly #parts = new Map<number, Part>();
  readonly #moved = new Map<number, EngineBody>();

  constructor(engine: World) {
    this.#engine = engine;
  }

  add({ handle }: Collider, part: Part, moved?: EngineBody): void {
    this.#parts.set(handle, part);
    if (moved) this.#moved.set(handle, moved);
  }

  /** The contacts of the last step in which this body was the mover. */
  of(mover: EngineBody): Contact[] {
    const contacts: Contact[] = [];
    for (const own of mover.sides) {
      const near: Collider[] = [];
      this.#engine.contactPairsWith(own, (collider) => near.push(collider));
      for (const collider of near) {
        const [other, moved] = [this.#parts.get(collider.handle), this.#moved.get(collider.handle)];
        const touch = other && moved !== mover && this.#touch(own, collider);
        if (!touch) continue;
        const { at, away } = touch;
        const speed = mover.speedAlong({ x: -away.x, y: -away.y }, at);
        const oncoming = (moved ?? other.body)?.speedAlong(away, at) ?? 0;
        // Between two of the engine's bodies, the one that comes faster is the mover.
        if (moved ? speed < oncoming : speed <= 0) continue;
        if (speed < LEANING && !mover.body.twist) continue;
        const [solid = other.solid] = mover.body.solids;
        const [struck = other.solid] = other.body?.solids ?? [];
        const parts = { mover: mover.body, solid, other: { body: other.body, solid: struck } };
        contacts.push({ ...parts, push: { ...away, depth: 0 }, at, speed, oncoming });
      }
    }
    return contacts;
  }

  /** Where two colliders press on each other from the side, and the way from the other to `own`. */
  #touch(own: Collider, other: Collider): { at: Position; away: Position } | undefined {
    let touch: { at: Position; away: Position } | undefined;
    this.#engine.contactPair(own, other, (manifold, isFlipped) => {
      let isPressed = false;
      for (let index = manifold.numContacts(); index-- > 0 && !isPressed; )
        isPressed = manifold.contactImpulse(index) > 0;
      const at = isPressed && manifold.solverContactPoint(0);
      if (!at) return;
      const { x, y, z } = manifold.normal();
      const sign = isFlipped ? 1 : -1;
      if (Math.abs(z) < RESTING) touch = { at, away: { x: sign * x, y: sign * y, z: sign * z } };
    });
    return touch;
  }
}

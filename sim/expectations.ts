import { specsOf } from '../devices/specs.ts';
import type { Body } from './body.ts';
import type { Contact, OwnedSolid } from './contact.ts';
import { UNNAMED } from './layout.ts';
import { placeBlock, switchBlock } from './shape.ts';
import { overlap } from './solid.ts';
import type { World } from './world.ts';

/** The names in `contacts` that stand for many things. */
export const MOVING_GROUPS = ['robots', 'items', 'anything'];
export const FIXED_GROUPS = Object.keys(UNNAMED);

/** Metres a second. A bumper is built for a touch at up to this speed. */
export const GENTLE = 0.35;
/** Seconds in which a robot must begin to brake once its bumper has closed. */
const REACTION = 0.25;

/** The contacts that a world declares. */
export class Expectations {
  readonly #world: World;

  constructor(world: World) {
    this.#world = world;
  }

  get isEmpty(): boolean {
    return this.#world.contacts.length === 0;
  }

  /** The closing speed up to which a contact is declared, if it is at all. */
  limitOf({ mover, other }: Contact): number | undefined {
    const [own, others] = [this.#namesOfBody(mover), this.namesOf(other)];
    const among = (names: readonly string[], wanted: readonly string[]): boolean =>
      wanted.some((name) => name === 'anything' || names.includes(name));
    // A box that is pushed also runs back into the robot that pushes it.
    const isMutual = mover.rigid && other.body?.rigid;
    const limits = this.#world.contacts
      .filter(
        (entry) =>
          (among(own, entry.mover) && among(others, entry.mayTouch)) ||
          (isMutual && among(others, entry.mover) && among(own, entry.mayTouch)),
      )
      .map(({ upTo = Number.POSITIVE_INFINITY }) => upTo);
    return limits.length > 0 ? Math.max(...limits) : undefined;
  }

  /** Each name that stands for it, the narrowest first. */
  namesOf({ body, solid }: OwnedSolid): string[] {
    if (body) return this.#namesOfBody(body);
    const [group] = Object.entries(UNNAMED).find(([, name]) => name === solid.name) ?? [];
    return group ? [group] : [solid.name, 'obstacles'];
  }

  #namesOfBody({ name, heldBy, support }: Body): string[] {
    const carrier = heldBy ?? support?.body;
    const group = Object.hasOwn(this.#world.items, name) ? 'items' : 'robots';
    return [name, group, ...(carrier ? this.#namesOfBody(carrier) : [])];
  }
}

/** Whether one of the mover's own switches feels what it has run into. */
export const isFelt = ({ mover, other }: Contact): boolean =>
  [...specsOf(mover.model, 'switches').values()].some(({ switches }) =>
    Object.entries(switches).some(([name, spec]) =>
      overlap(placeBlock(switchBlock(name, spec), mover.stance), other.solid),
    ),
  );

/** How far a robot's wheels carry on from this speed, if it brakes in time. */
export function stoppingDistance({ model }: Body, speed: number): number {
  const [{ lag = 0, topAcceleration = Number.POSITIVE_INFINITY } = {}] = specsOf(model, 'base').values();
  return speed * (REACTION + lag) + speed ** 2 / (2 * topAcceleration);
}

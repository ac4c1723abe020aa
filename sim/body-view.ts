import { contains } from '../algorithms/geometry/polygon.ts';
import type { SimulatedBody } from '../core/contracts/device-simulation.ts';
import type { Body } from './body.ts';
import type { Space } from './space.ts';
import type { World } from './world.ts';

/** Metres. */
const TOUCHING = 0.005;

/** A body as any kind's simulation may see it. */
export function viewOf(body: Body, { bodies }: Space, { items }: World): SimulatedBody {
  const massOf = ({ name, model }: Body): number => model.rigid?.mass ?? items[name]?.mass ?? 0;
  // A physics engine does not say what a body stands on.
  const restsOn = ({ stance, rigid }: Body, { solids }: Body): boolean =>
    rigid !== undefined &&
    solids.some(({ top, outline }) => Math.abs(stance.z - top) < TOUCHING && contains(outline, stance));
  const loadOn = (carrier: Body): number =>
    bodies
      .filter(
        (load) =>
          (load.heldBy ?? load.support?.body) === carrier ||
          (load.stance.z > carrier.stance.z && !load.heldBy && restsOn(load, carrier)),
      )
      .reduce((sum, load) => sum + massOf(load) + loadOn(load), 0);
  return {
    name: body.name,
    size: { ...body.model.size },
    get pose() {
      const { x, y, z, roll = 0, pitch = 0, heading } = body.stance;
      return { x, y, z, roll, pitch, heading };
    },
    get carriedMass() {
      return loadOn(body);
    },
    get powered() {
      return body.powered;
    },
    set powered(powered) {
      body.powered = powered;
    },
    get climbs() {
      return body.ability;
    },
    set climbs(ability) {
      body.ability = ability;
    },
  };
}

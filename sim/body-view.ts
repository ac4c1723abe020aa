import type { SimulatedBody } from '../core/contracts/device-simulation.ts';
import type { Body } from './body.ts';
import type { Space } from './space.ts';
import type { World } from './world.ts';

/** A body as any kind's simulation may see it. */
export function viewOf(body: Body, { bodies }: Space, { items }: World): SimulatedBody {
  const massOf = ({ name, model }: Body): number => model.rigid?.mass ?? items[name]?.mass ?? 0;
  const loadOn = (carrier: Body): number =>
    bodies
      .filter(({ heldBy, support }) => (heldBy ?? support?.body) === carrier)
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

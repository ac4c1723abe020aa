// What reading a world needs of the simulator. A run on real devices alone never loads it.
export { checkContacts, checkWorld } from '../sim/check-world.ts';
export { worldSchema } from '../sim/world.ts';

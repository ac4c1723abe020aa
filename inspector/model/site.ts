import type { MissionDescription } from '../../core/contracts/description.ts';

/** All of a mission that a map needs, without its robots. */
export type Site = Pick<MissionDescription, 'world' | 'map' | 'places' | 'shared'>;

export const siteOf = ({ world, map, places, shared }: Site): Site => ({ world, map, places, shared });

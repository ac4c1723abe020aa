import type { World } from '../world.ts';
import type { StartPhysics } from './physics.ts';

/** Loads the engine, which is 4 MB, only for a world that asks for it. */
export async function loadPhysics({ physics }: World): Promise<StartPhysics | undefined> {
  return physics && (await import('./rapier-physics.ts')).startPhysics;
}

import type { Space } from '../space.ts';
import type { World } from '../world.ts';

/** Moves a world's rigid bodies. */
export interface Physics {
  step(seconds: number): void;
  /** Gives back the engine's memory, which no garbage collector sees. */
  free(): void;
}

export type StartPhysics = (world: World, space: Space) => Physics;

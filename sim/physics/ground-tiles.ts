import { type Collider, ColliderDesc, HeightFieldFlags, type World } from '@dimforge/rapier3d-deterministic-compat';
import { quaternionOf } from '../../algorithms/geometry/rotation.ts';
import type { Bounds } from '../solid.ts';
import type { Relief } from '../terrain/relief.ts';
import { LAYERS } from './layers.ts';

/** Metres. */
const TILE = 8;
const CELLS_ACROSS = 32;
/** Metres. A tile is laid before a body comes this near. */
const MARGIN = 0.5;
/** Rapier's height fields have y upward. */
const UPRIGHT = quaternionOf({ roll: Math.PI / 2 });

/** The ground has no edge, so the engine is given only the tiles of it that bodies have come to. */
export class GroundTiles {
  readonly #engine: World;
  readonly #ground: Relief;
  readonly #tiles = new Map<string, Collider>();

  constructor(engine: World, ground: Relief) {
    this.#engine = engine;
    this.#ground = ground;
  }

  layUnder({ west, east, south, north }: Bounds): void {
    for (let column = Math.floor((west - MARGIN) / TILE); column * TILE < east + MARGIN; column++) {
      for (let row = Math.floor((south - MARGIN) / TILE); row * TILE < north + MARGIN; row++) {
        const key = `${column} ${row}`;
        if (!this.#tiles.has(key)) this.#tiles.set(key, this.#lay(column * TILE, row * TILE));
      }
    }
  }

  #lay(west: number, south: number): Collider {
    const points = CELLS_ACROSS + 1;
    const cell = TILE / CELLS_ACROSS;
    // Column by column from the west, and each from the north.
    const heights = Float32Array.from({ length: points ** 2 }, (_, index) =>
      this.#ground(west + Math.floor(index / points) * cell, south + TILE - (index % points) * cell),
    );
    return this.#engine.createCollider(
      ColliderDesc.heightfield(
        CELLS_ACROSS,
        CELLS_ACROSS,
        heights,
        { x: TILE, y: 1, z: TILE },
        HeightFieldFlags.FIX_INTERNAL_EDGES,
      )
        .setTranslation(west + TILE / 2, south + TILE / 2, 0)
        .setRotation(UPRIGHT)
        .setFriction(1)
        .setCollisionGroups(LAYERS.ground),
    );
  }
}

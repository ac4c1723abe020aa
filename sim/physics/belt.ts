import { ColliderDesc, type RigidBody, RigidBodyDesc, type World } from '@dimforge/rapier3d-deterministic-compat';
import type { Point } from '../../algorithms/geometry/pose.ts';
import { quaternionOf, rotate } from '../../algorithms/geometry/rotation.ts';
import type { Pose } from '../../core/values/pose.ts';
import type { Relief } from '../terrain/relief.ts';
import { footingOn } from '../terrain/relief.ts';
import { LAYERS } from './shapes.ts';

/**
 * The ground under one foot or wheel. Friction depends only on how fast two surfaces pass each other, so a wheel that
 * turns on still ground is a still wheel on ground that moves. That needs no motors, which chatter in this engine,
 * and no height field, whose cells have edges.
 */
export class Belt {
  readonly #ground: Relief;
  readonly #radius: number;
  readonly #slab: RigidBody;

  constructor(engine: World, ground: Relief, radius: number) {
    this.#ground = ground;
    this.#radius = radius;
    this.#slab = engine.createRigidBody(RigidBodyDesc.kinematicVelocityBased().setCanSleep(false));
    const shape = ColliderDesc.cuboid(radius, radius, radius).setTranslation(0, 0, -radius);
    engine.createCollider(shape.setFriction(1).setCollisionGroups(LAYERS.belt), this.#slab);
  }

  /** Lays it on the ground under a wheel's hub, and runs it at that wheel's velocity, ahead and to the left. */
  run(hub: Pose, velocity: Point): void {
    const { z, pitch, roll } = footingOn(this.#ground, hub, { length: this.#radius, width: this.#radius, height: 0 });
    const turn = quaternionOf({ roll, pitch, heading: hub.heading });
    this.#slab.setTranslation({ x: hub.x, y: hub.y, z }, true);
    this.#slab.setRotation(turn, true);
    this.#slab.setLinvel(rotate(turn, { ...velocity, z: 0 }), true);
  }
}

import { ColliderDesc, type RigidBody, RigidBodyDesc, type World } from '@dimforge/rapier3d-deterministic-compat';
import { quaternionOf, rotate } from '../../algorithms/geometry/rotation.ts';
import type { Pose } from '../../core/device-kinds.ts';
import { footingOn } from '../terrain/footing.ts';
import type { Relief } from '../terrain/relief.ts';
import { LAYERS } from './layers.ts';

/**
 * The ground under one wheel. Friction depends only on how fast two surfaces pass each other, so a wheel that turns on
 * still ground is a still wheel on ground that moves. That needs no joint, and the engine's joints chatter under load.
 */
export class Belt {
  readonly #ground: Relief;
  readonly #radius: number;
  readonly #slab: RigidBody;

  constructor(engine: World, ground: Relief, wheelRadius: number) {
    this.#ground = ground;
    this.#radius = wheelRadius;
    this.#slab = engine.createRigidBody(RigidBodyDesc.kinematicVelocityBased().setCanSleep(false));
    const shape = ColliderDesc.cuboid(wheelRadius, wheelRadius, wheelRadius).setTranslation(0, 0, -wheelRadius);
    engine.createCollider(shape.setFriction(1).setCollisionGroups(LAYERS.belt), this.#slab);
  }

  /** Lays it on the ground under a wheel's hub, and runs it at the speed of that wheel's rim. */
  run(hub: Pose, speed: number): void {
    const { z, pitch, roll } = footingOn(this.#ground, hub, { length: this.#radius, width: this.#radius, height: 0 });
    const turn = quaternionOf({ roll, pitch, heading: hub.heading });
    this.#slab.setTranslation({ x: hub.x, y: hub.y, z }, true);
    this.#slab.setRotation(turn, true);
    this.#slab.setLinvel(rotate(turn, { x: speed, y: 0, z: 0 }), true);
  }
}

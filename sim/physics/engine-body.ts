import { type RigidBody, RigidBodyDesc, type World } from '@dimforge/rapier3d-deterministic-compat';
import { anglesOf, composeInSpace, quaternionOf } from '../../algorithms/geometry/rotation.ts';
import type { Position } from '../../core/appearance.ts';
import type { Rigid } from '../../core/rigid.ts';
import { specsOf } from '../../core/robot-model.ts';
import type { Body } from '../body.ts';
import type { Stance } from '../shape.ts';
import type { Relief } from '../terrain/relief.ts';
import { Belt } from './belt.ts';
import { shapesOnFeet, shapesOnWheels } from './shapes.ts';

const AT_REST = { x: 0, y: 0, z: 0 };

/** A robot or an item that the engine moves. */
export class EngineBody {
  readonly body: Body;
  readonly #part: RigidBody;
  /** The left and the right, as in `wheelSpeeds`. */
  readonly #wheels: readonly { readonly hub: Position; readonly belt: Belt }[];
  /** The stance that the engine knows of. */
  #known: Stance | undefined;

  constructor(engine: World, ground: Relief, body: Body, rigid: Rigid) {
    const [base] = specsOf(body.model, 'base').values();
    const hubs = base ? [1, -1].map((side) => ({ x: 0, y: (side * base.track) / 2, z: rigid.wheelRadius })) : [];
    this.body = body;
    this.#part = engine.createRigidBody(RigidBodyDesc.dynamic().setCanSleep(false));
    this.#wheels = hubs.map((hub) => ({ hub, belt: new Belt(engine, ground, rigid.wheelRadius) }));
    const { size } = body.model;
    for (const shape of base ? shapesOnWheels(size, rigid, hubs) : shapesOnFeet(size, rigid))
      engine.createCollider(shape, this.#part);
  }

  /** Tells the engine of the wheels' speeds, and of any move that it has not made itself: by a script or a gripper. */
  prepare(): void {
    const { stance, wheelSpeeds, grip, heldBy } = this.body;
    if (stance !== this.#known || heldBy) {
      this.#part.setTranslation(stance, true);
      this.#part.setRotation(quaternionOf(stance), true);
      this.#part.setLinvel(AT_REST, true);
      this.#part.setAngvel(AT_REST, true);
    }
    for (const [index, { hub, belt }] of this.#wheels.entries())
      belt.run(composeInSpace(stance, hub), (wheelSpeeds[index] ?? 0) * (grip?.[index] ?? 1));
  }

  /** Moves the body to where the engine has it. */
  follow(): void {
    if (this.body.heldBy) return;
    const { x, y, z } = this.#part.translation();
    this.#known = { x, y, z, ...anglesOf(this.#part.rotation()), lifts: this.body.stance.lifts };
    this.body.stance = this.#known;
  }
}

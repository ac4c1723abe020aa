import { type RigidBody, RigidBodyDesc, type World } from '@dimforge/rapier3d-deterministic-compat';
import { anglesOf, composeInSpace, quaternionOf } from '../../algorithms/geometry/rotation.ts';
import type { Position } from '../../core/appearance.ts';
import type { Rigid } from '../../core/rigid.ts';
import { specsOf } from '../../core/robot-model.ts';
import type { Body } from '../body.ts';
import type { Stance } from '../shape.ts';
import type { Relief } from '../terrain/relief.ts';
import { Belt } from './belt.ts';
import { feetOf, radiusOf, shapesOf } from './shapes.ts';

const AT_REST = { x: 0, y: 0, z: 0 };

/** A robot or an item that the engine moves. */
export class EngineBody {
  readonly body: Body;
  readonly #part: RigidBody;
  readonly #track: number | undefined;
  readonly #feet: readonly { readonly hub: Position; readonly belt: Belt }[];
  /** The stance that the engine knows of. */
  #known: Stance | undefined;

  constructor(engine: World, ground: Relief, body: Body, rigid: Rigid) {
    const { size } = body.model;
    const [base] = specsOf(body.model, 'base').values();
    this.body = body;
    this.#part = engine.createRigidBody(RigidBodyDesc.dynamic().setCanSleep(false));
    this.#track = base?.track;
    this.#feet = feetOf(size, this.#track).map((hub) => ({ hub, belt: new Belt(engine, ground, radiusOf(size)) }));
    for (const shape of shapesOf(size, rigid, this.#track)) engine.createCollider(shape, this.#part);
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
    const [left = 0, right = 0] = wheelSpeeds.map((speed, side) => speed * (grip?.[side] ?? 1));
    const turn = this.#track ? (right - left) / this.#track : 0;
    for (const { hub, belt } of this.#feet)
      belt.run(composeInSpace(stance, hub), { x: (left + right) / 2 - turn * hub.y, y: turn * hub.x });
  }

  /** Moves the body to where the engine has it. */
  follow(): void {
    if (this.body.heldBy) return;
    const { x, y, z } = this.#part.translation();
    this.#known = { x, y, z, ...anglesOf(this.#part.rotation()), lifts: this.body.stance.lifts };
    this.body.stance = this.#known;
  }
}

import {
  type Collider,
  JointData,
  type RigidBody,
  RigidBodyDesc,
  type World,
} from '@dimforge/rapier3d-deterministic-compat';
import { anglesOf, composeInSpace, quaternionOf } from '../../algorithms/geometry/rotation.ts';
import type { Position } from '../../core/appearance.ts';
import type { Rigid } from '../../core/rigid.ts';
import { specsOf } from '../../core/robot-model.ts';
import type { Body } from '../body.ts';
import type { Stance } from '../shape.ts';
import type { Relief } from '../terrain/relief.ts';
import { Belt } from './belt.ts';
import { feetOf, radiusOf, rollerOf, shapesOf } from './shapes.ts';

const ZERO = { x: 0, y: 0, z: 0 };
const ACROSS = { x: 0, y: 1, z: 0 };

const createPart = (engine: World): RigidBody => engine.createRigidBody(RigidBodyDesc.dynamic().setCanSleep(false));

/** A robot or an item that the engine moves. */
export class EngineBody {
  readonly body: Body;
  readonly #hull: RigidBody;
  /** The hull, and the roller if it has one, each with its place on the body. */
  readonly #parts: { readonly at: Position; readonly part: RigidBody }[];
  readonly #colliders: Collider[];
  readonly #track: number | undefined;
  readonly #feet: readonly { readonly hub: Position; readonly belt: Belt }[];
  /** The stance that the engine knows of. */
  #known: Stance | undefined;

  constructor(engine: World, ground: Relief, body: Body, rigid: Rigid) {
    const { size } = body.model;
    const [base] = specsOf(body.model, 'base').values();
    this.body = body;
    this.#hull = createPart(engine);
    this.#parts = [{ at: ZERO, part: this.#hull }];
    this.#track = base?.track;
    this.#feet = feetOf(size, this.#track).map((hub) => ({ hub, belt: new Belt(engine, ground, radiusOf(size)) }));
    this.#colliders = shapesOf(size, rigid, this.#track).map((shape) => engine.createCollider(shape, this.#hull));
    if (!base) return;
    const [{ at, shape }, part] = [rollerOf(size, rigid), createPart(engine)];
    this.#colliders.push(engine.createCollider(shape, part));
    // An impulse joint chatters under load, and would shake along a box that the robot cannot push.
    engine.createMultibodyJoint(JointData.revolute(at, ZERO, ACROSS), this.#hull, part, true).setContactsEnabled(false);
    this.#parts.push({ at, part });
  }

  /** Tells the engine of the wheels' speeds, and of any move that it has not made itself: by a script or a gripper. */
  prepare(): void {
    const { stance, wheelSpeeds, grip, heldBy } = this.body;
    if (stance !== this.#known || heldBy) {
      for (const { at, part } of this.#parts) {
        part.setTranslation(composeInSpace(stance, at), true);
        part.setRotation(quaternionOf(stance), true);
        part.setLinvel(ZERO, true);
        part.setAngvel(ZERO, true);
      }
    }
    // Rapier keeps a contact's normal while two bodies move together, even as both turn. A change makes it look again.
    for (const collider of this.#colliders) {
      const groups = collider.collisionGroups();
      collider.setCollisionGroups(0);
      collider.setCollisionGroups(groups);
    }
    const [left = 0, right = 0] = wheelSpeeds.map((speed, side) => speed * (grip?.[side] ?? 1));
    const turn = this.#track ? (right - left) / this.#track : 0;
    for (const { hub, belt } of this.#feet)
      belt.run(composeInSpace(stance, hub), { x: (left + right) / 2 - turn * hub.y, y: turn * hub.x });
  }

  /** Moves the body to where the engine has it. */
  follow(): void {
    if (this.body.heldBy) return;
    const { x, y, z } = this.#hull.translation();
    this.#known = { x, y, z, ...anglesOf(this.#hull.rotation()), lifts: this.body.stance.lifts };
    this.body.stance = this.#known;
  }
}

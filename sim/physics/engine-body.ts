import {
  type Collider,
  ColliderDesc,
  JointData,
  type RigidBody,
  RigidBodyDesc,
  type World,
} from '@dimforge/rapier3d-deterministic-compat';
import { wrapAngle } from '../../algorithms/geometry/angles.ts';
import type { Point, Point3 } from '../../algorithms/geometry/pose.ts';
import { anglesOf, composeInSpace, quaternionOf, rotate } from '../../algorithms/geometry/rotation.ts';
import type { Pose } from '../../core/values/pose.ts';
import type { Rigid } from '../../core/world/rigid.ts';
import { specsOf } from '../../devices/specs.ts';
import { type Body, speedAlong, type Velocity } from '../body.ts';
import type { Stance } from '../shape.ts';
import { footingOn, type Relief } from '../terrain/relief.ts';
import { feetOf, LAYERS, radiusOf, rollerOf, shapesOf } from './shapes.ts';

/**
 * The ground under one foot or wheel. Friction depends only on how fast two surfaces pass each other, so a wheel that
 * turns on still ground is a still wheel on ground that moves. That needs no motors, which chatter in this engine,
 * and no height field, whose cells have edges.
 */
class Belt {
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

const ZERO = { x: 0, y: 0, z: 0 };
const STILL: Velocity = { x: 0, y: 0, turn: 0 };
const ACROSS = { x: 0, y: 1, z: 0 };

const createPart = (engine: World): RigidBody => engine.createRigidBody(RigidBodyDesc.dynamic().setCanSleep(false));

/** A robot or an item that the engine moves. */
export class EngineBody {
  readonly body: Body;
  /** The colliders that meet other bodies: all but its feet. */
  readonly sides: Collider[];
  readonly #hull: RigidBody;
  /** The hull, and the roller if it has one, each with its place on the body. */
  readonly #parts: { readonly at: Point3; readonly part: RigidBody }[];
  readonly #colliders: Collider[];
  readonly #feet: readonly { readonly hub: Point3; readonly belt: Belt }[];
  /** The stance that the engine knows of. */
  #known: Stance | undefined;
  /** In the last step, and in the one before, when what it has just hit had not yet slowed it. */
  #velocity = STILL;
  #approach = STILL;

  constructor(engine: World, ground: Relief, body: Body, rigid: Rigid) {
    const { size } = body.model;
    const [base] = specsOf(body.model, 'base').values();
    this.body = body;
    this.#hull = createPart(engine);
    this.#parts = [{ at: ZERO, part: this.#hull }];
    this.#feet = feetOf(size, base?.track).map((hub) => ({ hub, belt: new Belt(engine, ground, radiusOf(size)) }));
    this.#colliders = shapesOf(size, rigid, base?.track).map((shape) => engine.createCollider(shape, this.#hull));
    this.sides = this.#colliders.slice(0, 1);
    if (!base) return;
    const [{ at, shape }, part] = [rollerOf(size, rigid), createPart(engine)];
    const roller = engine.createCollider(shape, part);
    this.#colliders.push(roller);
    this.sides.push(roller);
    // An impulse joint chatters under load, and would shake along a box that the robot cannot push.
    engine.createMultibodyJoint(JointData.revolute(at, ZERO, ACROSS), this.#hull, part, true).setContactsEnabled(false);
    this.#parts.push({ at, part });
  }

  /** Tells the engine of the wheels' speeds, and of any move that it has not made itself: by a script or a gripper. */
  prepare(): void {
    const { stance, twist, heldBy } = this.body;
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
    const { forward = 0, turn = 0 } = twist ?? {};
    for (const { hub, belt } of this.#feet)
      belt.run(composeInSpace(stance, hub), { x: forward - turn * hub.y, y: turn * hub.x });
  }

  /** Moves the body to where the engine has it. */
  follow(seconds: number): void {
    if (this.body.heldBy) return;
    const from = this.body.stance;
    const { x, y, z } = this.#hull.translation();
    this.#known = { x, y, z, ...anglesOf(this.#hull.rotation()), lifts: this.body.stance.lifts };
    this.body.stance = this.#known;
    const turn = wrapAngle(this.#known.heading - from.heading) / seconds;
    this.#approach = this.#velocity;
    this.#velocity = { x: (x - from.x) / seconds, y: (y - from.y) / seconds, turn };
  }

  /** How fast the point `at` of it came in a direction or, if that is more, how fast its wheels would take it. */
  speedAlong(direction: Point, at: Point): number {
    const coming = speedAlong(direction, at, this.body.stance, this.#approach);
    const driven = this.body.speedAlong(direction, at);
    return driven > 0 ? Math.max(coming, driven) : coming;
  }
}

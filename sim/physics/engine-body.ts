import {
  CoefficientCombineRule,
  ColliderDesc,
  JointData,
  MotorModel,
  type RevoluteImpulseJoint,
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
import { LAYERS } from './layers.ts';

const ZERO = { x: 0, y: 0, z: 0 };
/** Of a robot's mass. The solver copes badly with a heavy body on light wheels. */
const WHEEL_SHARE = 0.15;
/** Of a body's least side: the radius of a foot or a caster. */
const FOOT_SHARE = 0.15;
/** Of a robot's length: how far its casters are off the ground, so that they do not lift its wheels in a hollow. */
const CASTER_LIFT = 0.01;
/** Seconds. A motor corrects its wheel's speed this quickly, so the grip gives way long before the motor does. */
const MOTOR_RESPONSE = 1e-3;

interface Wheel {
  readonly at: Position;
  readonly part: RigidBody;
  readonly axle: RevoluteImpulseJoint;
}

/** A robot or an item in the engine: a box on four feet, or on two driven wheels between two casters. */
export class EngineBody {
  readonly body: Body;
  readonly #engine: World;
  readonly #rigid: Rigid;
  readonly #hull: RigidBody;
  readonly #wheels: readonly Wheel[];
  /** The stance that the engine knows of. */
  #known: Stance | undefined;

  constructor(engine: World, body: Body, rigid: Rigid) {
    this.body = body;
    this.#engine = engine;
    this.#rigid = rigid;
    const { length, width, height } = body.model.size;
    const [base] = specsOf(body.model, 'base').values();
    const radius = FOOT_SHARE * Math.min(length, width, height);
    const reach = { x: length / 2 - radius, y: width / 2 - radius };
    this.#hull = engine.createRigidBody(RigidBodyDesc.dynamic().setCanSleep(false));
    const hull = hullOf(body).setMass(rigid.mass * (base ? 1 - 2 * WHEEL_SHARE : 1));
    engine.createCollider(hull, this.#hull);
    const feet = [-1, 1].flatMap((end) =>
      base
        ? { x: end * reach.x, y: 0, z: radius + CASTER_LIFT * length }
        : [-1, 1].map((side) => ({ x: end * reach.x, y: side * reach.y, z: radius })),
    );
    for (const { x, y, z } of feet) {
      const foot = ball(radius, base ? 0 : rigid.friction).setTranslation(x, y, z);
      engine.createCollider(foot.setMass(0), this.#hull);
    }
    // Left, then right, as in `wheelSpeeds`.
    this.#wheels = base ? [1, -1].map((side) => this.#fitWheel((side * base.track) / 2)) : [];
  }

  /** Tells the engine of the wheels' speeds, and of any move that it has not made itself: by a script or a gripper. */
  prepare(): void {
    const { stance, wheelSpeeds, grip, heldBy } = this.body;
    if (stance !== this.#known || heldBy) {
      setDown(this.#hull, stance, ZERO);
      for (const { part, at } of this.#wheels) setDown(part, stance, at);
    }
    const { mass, wheelRadius } = this.#rigid;
    for (const [index, { axle }] of this.#wheels.entries()) {
      const speed = (wheelSpeeds[index] ?? 0) * (grip?.[index] ?? 1);
      axle.configureMotorVelocity(speed / wheelRadius, (mass * wheelRadius ** 2) / MOTOR_RESPONSE);
    }
  }

  /** Moves the body to where the engine has it. */
  follow(): void {
    if (this.body.heldBy) return;
    const { x, y, z } = this.#hull.translation();
    this.#known = { x, y, z, ...anglesOf(this.#hull.rotation()), lifts: this.body.stance.lifts };
    this.body.stance = this.#known;
  }

  #fitWheel(y: number): Wheel {
    const { mass, friction, wheelRadius } = this.#rigid;
    const at = { x: 0, y, z: wheelRadius };
    const part = this.#engine.createRigidBody(RigidBodyDesc.dynamic().setCanSleep(false));
    this.#engine.createCollider(ball(wheelRadius, friction).setMass(mass * WHEEL_SHARE), part);
    const joint = JointData.revolute(at, ZERO, { x: 0, y: 1, z: 0 });
    const axle = this.#engine.createImpulseJoint(joint, this.#hull, part, true) as RevoluteImpulseJoint;
    axle.configureMotorModel(MotorModel.ForceBased);
    return { at, part, axle };
  }
}

/** A body's box, about the middle of its underside. */
export function hullOf({ model: { size, rigid } }: Body): ColliderDesc {
  const hull = ColliderDesc.cuboid(size.length / 2, size.width / 2, size.height / 2);
  if (rigid) hull.setFriction(rigid.sideFriction);
  return hull.setTranslation(0, 0, size.height / 2).setCollisionGroups(LAYERS.hull);
}

const ball = (radius: number, friction: number): ColliderDesc =>
  ColliderDesc.ball(radius)
    .setFriction(friction)
    .setFrictionCombineRule(CoefficientCombineRule.Multiply)
    .setCollisionGroups(LAYERS.foot);

function setDown(part: RigidBody, stance: Stance, at: Position): void {
  part.setTranslation(composeInSpace(stance, at), true);
  part.setRotation(quaternionOf(stance), true);
  part.setLinvel(ZERO, true);
  part.setAngvel(ZERO, true);
}

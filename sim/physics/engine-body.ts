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
import type { BoxSize, Position } from '../../core/appearance.ts';
import type { Rigid } from '../../core/rigid.ts';
import { specsOf } from '../../core/robot-model.ts';
import type { Body } from '../body.ts';
import type { Stance } from '../shape.ts';
import { LAYERS } from './layers.ts';

const ZERO = { x: 0, y: 0, z: 0 };
/** Of a robot's mass, for each wheel and the roller. The solver copes badly with a heavy body on light parts. */
const PART_SHARE = 0.1;
/** Of a body's least side: the radius of a foot or the roller. */
const RADIUS_SHARE = 0.2;
/** Seconds. A motor corrects its wheel's speed this quickly, so the grip gives way long before the motor does. */
const MOTOR_RESPONSE = 1e-3;

/** What turns on an axle across a body. */
interface Spinner {
  readonly at: Position;
  readonly part: RigidBody;
  readonly axle: RevoluteImpulseJoint;
}

/**
 * A robot or an item in the engine: a box on four feet, or on four driven wheels that steer by skidding. A robot's nose
 * is a roller. With a plain one, friction would wedge it against its load, and lift its wheels.
 */
export class EngineBody {
  readonly body: Body;
  readonly #engine: World;
  readonly #rigid: Rigid;
  readonly #hull: RigidBody;
  /** The wheels, with left and right in turn, and then the roller. */
  readonly #spinners: Spinner[] = [];
  /** The stance that the engine knows of. */
  #known: Stance | undefined;

  constructor(engine: World, body: Body, rigid: Rigid) {
    this.body = body;
    this.#engine = engine;
    this.#rigid = rigid;
    this.#hull = engine.createRigidBody(RigidBodyDesc.dynamic().setCanSleep(false));
    const { size } = body.model;
    const radius = RADIUS_SHARE * Math.min(size.length, size.width, size.height);
    const [base] = specsOf(body.model, 'base').values();
    if (base) this.#fitWheels(size, base.track, radius);
    else this.#fitFeet(size, radius);
  }

  /** Tells the engine of the wheels' speeds, and of any move that it has not made itself: by a script or a gripper. */
  prepare(): void {
    const { stance, wheelSpeeds, grip, heldBy } = this.body;
    if (stance !== this.#known || heldBy) {
      setDown(this.#hull, stance, ZERO);
      for (const { part, at } of this.#spinners) setDown(part, stance, at);
    }
    const { mass, wheelRadius } = this.#rigid;
    for (const [index, { axle }] of this.#spinners.slice(0, -1).entries()) {
      const speed = (wheelSpeeds[index % 2] ?? 0) * (grip?.[index % 2] ?? 1);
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

  #fitFeet(size: BoxSize, radius: number): void {
    const { mass, friction, sideFriction } = this.#rigid;
    this.#engine.createCollider(hullOf(size).setFriction(sideFriction).setMass(mass), this.#hull);
    for (const { x, y, z } of corners(size.length / 2 - radius, size.width / 2 - radius, radius))
      this.#engine.createCollider(ball(radius, friction).setTranslation(x, y, z).setMass(0), this.#hull);
  }

  #fitWheels(size: BoxSize, track: number, rollerRadius: number): void {
    const { mass, friction, sideFriction, wheelRadius } = this.#rigid;
    for (const at of corners(Math.max(size.length / 2 - wheelRadius, size.length / 4), track / 2, wheelRadius))
      this.#fit(ball(wheelRadius, friction), at).configureMotorModel(MotorModel.ForceBased);
    const roller = ColliderDesc.capsule(size.width / 2 - rollerRadius, rollerRadius);
    const nose = { x: size.length / 2 - rollerRadius, y: 0, z: 2 * rollerRadius };
    this.#fit(roller.setFriction(sideFriction).setCollisionGroups(LAYERS.hull), nose);
    const hull = hullOf({ ...size, length: size.length - rollerRadius })
      .setTranslation(-rollerRadius / 2, 0, size.height / 2)
      .setFriction(sideFriction)
      .setMass(mass * (1 - this.#spinners.length * PART_SHARE));
    this.#engine.createCollider(hull, this.#hull);
  }

  #fit(shape: ColliderDesc, at: Position): RevoluteImpulseJoint {
    const part = this.#engine.createRigidBody(RigidBodyDesc.dynamic().setCanSleep(false));
    this.#engine.createCollider(shape.setMass(this.#rigid.mass * PART_SHARE), part);
    const joint = JointData.revolute(at, ZERO, { x: 0, y: 1, z: 0 });
    const axle = this.#engine.createImpulseJoint(joint, this.#hull, part, true) as RevoluteImpulseJoint;
    axle.setContactsEnabled(false);
    this.#spinners.push({ at, part, axle });
    return axle;
  }
}

/** A body's box, about the middle of its underside. */
export const hullOf = ({ length, width, height }: BoxSize): ColliderDesc =>
  ColliderDesc.cuboid(length / 2, width / 2, height / 2)
    .setTranslation(0, 0, height / 2)
    .setCollisionGroups(LAYERS.hull);

const ball = (radius: number, friction: number): ColliderDesc =>
  ColliderDesc.ball(radius)
    .setFriction(friction)
    .setFrictionCombineRule(CoefficientCombineRule.Multiply)
    .setCollisionGroups(LAYERS.foot);

const corners = (ahead: number, left: number, z: number): Position[] =>
  [ahead, -ahead].flatMap((x) => [left, -left].map((y) => ({ x, y, z })));

function setDown(part: RigidBody, stance: Stance, at: Position): void {
  part.setTranslation(composeInSpace(stance, at), true);
  part.setRotation(quaternionOf(stance), true);
  part.setLinvel(ZERO, true);
  part.setAngvel(ZERO, true);
}

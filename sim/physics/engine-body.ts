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
/** Of a body's least side: the radius of a foot, a caster or the roller. */
const RADIUS_SHARE = 0.15;
/** Of a robot's length: how far its casters are off the ground, so that they do not lift its wheels in a hollow. */
const CASTER_LIFT = 0.015;
/** In its own radii. Higher, a push tips the robot back. Lower, the roller runs under a load that rocks. */
const ROLLER_HEIGHT = 2;
/** Seconds. A motor corrects its wheel's speed this quickly, until it stalls. */
const MOTOR_RESPONSE = 1e-3;

/** What turns on an axle across a body. */
interface Spinner {
  readonly at: Position;
  readonly part: RigidBody;
  readonly axle: RevoluteImpulseJoint;
}

/**
 * A robot or an item in the engine: a box on four feet, or on two driven wheels between two casters. A robot's nose
 * is a roller. With a plain one, friction would wedge it against its load, and lift its wheels.
 */
export class EngineBody {
  readonly body: Body;
  readonly #engine: World;
  readonly #rigid: Rigid;
  readonly #hull: RigidBody;
  /** The left wheel, the right one and the roller. */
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

  #fitFeet(size: BoxSize, radius: number): void {
    this.#fitHull(size, 0);
    for (const x of bothWays(size.length / 2 - radius))
      for (const y of bothWays(size.width / 2 - radius)) this.#fitBall({ x, y, z: radius }, radius, this.#rigid.friction);
  }

  #fitWheels(size: BoxSize, track: number, radius: number): void {
    const { friction, sideFriction, wheelRadius, stallForce } = this.#rigid;
    for (const y of bothWays(track / 2)) {
      const motor = this.#fit(ball(wheelRadius, friction), { x: 0, y, z: wheelRadius });
      motor.configureMotorModel(MotorModel.ForceBased);
      if (stallForce) motor.setMotorMaxForce((stallForce * wheelRadius) / 2);
    }
    const end = size.length / 2 - radius;
    for (const x of bothWays(end)) this.#fitBall({ x, y: 0, z: radius + CASTER_LIFT * size.length }, radius, 0);
    const roller = ColliderDesc.capsule(size.width / 2 - radius, radius).setCollisionGroups(LAYERS.hull);
    this.#fit(roller.setFriction(sideFriction), { x: end, y: 0, z: ROLLER_HEIGHT * radius });
    this.#fitHull(size, radius);
  }

  /** It has all the mass that the spinners have not, and ends `setBack` short of the nose. */
  #fitHull({ length, width, height }: BoxSize, setBack: number): void {
    const { mass: whole, sideFriction, balance } = this.#rigid;
    const mass = whole * (1 - this.#spinners.length * PART_SHARE);
    const about = (a: number, b: number): number => (mass * (a * a + b * b)) / 12;
    const inertia = { x: about(width, height), y: about(length, height), z: about(length, width) };
    const hull = hullOf({ length: length - setBack, width, height })
      .setTranslation(-setBack / 2, 0, height / 2)
      .setFriction(sideFriction)
      .setMassProperties(mass, { ...ZERO, x: balance + setBack / 2 }, inertia, quaternionOf({}));
    this.#engine.createCollider(hull, this.#hull);
  }

  #fitBall({ x, y, z }: Position, radius: number, friction: number): void {
    this.#engine.createCollider(ball(radius, friction).setTranslation(x, y, z).setMass(0), this.#hull);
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

const bothWays = (distance: number): number[] => [distance, -distance];

function setDown(part: RigidBody, stance: Stance, at: Position): void {
  part.setTranslation(composeInSpace(stance, at), true);
  part.setRotation(quaternionOf(stance), true);
  part.setLinvel(ZERO, true);
  part.setAngvel(ZERO, true);
}

import { CoefficientCombineRule, ColliderDesc } from '@dimforge/rapier3d-deterministic-compat';
import { quaternionOf } from '../../algorithms/geometry/rotation.ts';
import type { BoxSize, Position } from '../../core/appearance.ts';
import type { Rigid } from '../../core/rigid.ts';
import { LAYERS } from './layers.ts';

/** Of a body's least side: the radius of a foot, a caster or the bumper. */
const RADIUS_SHARE = 0.15;
/** Of a robot's length: how far its casters are off the ground, so that they do not lift its wheels in a hollow. */
const CASTER_LIFT = 0.03;
/** In its own radii. Higher, a push tips the robot back. Lower, the bumper runs under a load that rocks. */
const BUMPER_HEIGHT = 2;

const radiusOf = ({ length, width, height }: BoxSize): number => RADIUS_SHARE * Math.min(length, width, height);
const bothWays = (distance: number): number[] => [distance, -distance];

/** A body's box, about the middle of its underside. */
export const hullOf = ({ length, width, height }: BoxSize): ColliderDesc =>
  ColliderDesc.cuboid(length / 2, width / 2, height / 2)
    .setTranslation(0, 0, height / 2)
    .setCollisionGroups(LAYERS.hull);

/** A box on four feet. */
export function shapesOnFeet(size: BoxSize, rigid: Rigid): ColliderDesc[] {
  const radius = radiusOf(size);
  const feet = bothWays(size.length / 2 - radius).flatMap((x) =>
    bothWays(size.width / 2 - radius).map((y) => ball({ x, y, z: radius }, rigid.friction, LAYERS.foot)),
  );
  return [heavyHull(size, rigid, 0), ...feet];
}

/** A box on two wheels between two casters. Its nose is a round bumper, so it can nod while it pushes. */
export function shapesOnWheels(size: BoxSize, rigid: Rigid, wheels: readonly Position[]): ColliderDesc[] {
  const radius = radiusOf(size);
  const end = size.length / 2 - radius;
  const bumper = ColliderDesc.capsule(size.width / 2 - radius, radius)
    .setTranslation(end, 0, BUMPER_HEIGHT * radius)
    .setFriction(rigid.sideFriction)
    .setCollisionGroups(LAYERS.hull)
    .setMass(0);
  const casters = bothWays(end).map((x) => ball({ x, y: 0, z: radius }, 0, LAYERS.foot, CASTER_LIFT * size.length));
  const tyres = wheels.map((at) => ball(at, rigid.friction, LAYERS.wheel));
  return [heavyHull(size, rigid, radius), bumper, ...casters, ...tyres];
}

/** It has all of the mass, and ends `setBack` short of the nose. */
function heavyHull({ length, width, height }: BoxSize, rigid: Rigid, setBack: number): ColliderDesc {
  const { mass, sideFriction, balance } = rigid;
  const about = (a: number, b: number): number => (mass * (a * a + b * b)) / 12;
  const inertia = { x: about(width, height), y: about(length, height), z: about(length, width) };
  return hullOf({ length: length - setBack, width, height })
    .setTranslation(-setBack / 2, 0, height / 2)
    .setFriction(sideFriction)
    .setMassProperties(mass, { x: balance + setBack / 2, y: 0, z: 0 }, inertia, quaternionOf({}));
}

/** A ball that reaches down to the underside, or ends `lift` above it. */
const ball = ({ x, y, z }: Position, friction: number, layer: number, lift = 0): ColliderDesc =>
  ColliderDesc.ball(z)
    .setTranslation(x, y, z + lift)
    .setFriction(friction)
    .setFrictionCombineRule(CoefficientCombineRule.Multiply)
    .setCollisionGroups(layer)
    .setMass(0);

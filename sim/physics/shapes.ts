import { CoefficientCombineRule, ColliderDesc } from '@dimforge/rapier3d-deterministic-compat';
import { quaternionOf } from '../../algorithms/geometry/rotation.ts';
import type { BoxSize, Position } from '../../core/appearance.ts';
import type { Rigid } from '../../core/rigid.ts';

/** Rapier's collision groups: what a collider is, in the upper half, and what it meets, in the lower. */
const layer = (is: number, meets: number): number => (is << 16) | meets;
const [BELT, FOOT, HULL] = [1, 2, 4];
export const LAYERS = { belt: layer(BELT, FOOT), foot: layer(FOOT, BELT), hull: layer(HULL, HULL) };

/** Of a body's least side: the radius of its feet and its bumper. */
const RADIUS_SHARE = 0.15;
/** Of a robot's length: how far its end wheels are off the ground, so that they do not lift the others in a hollow. */
const END_LIFT = 0.03;
/** In its own radii. Higher, a push tips the robot back. Lower, the bumper runs under a load that rocks. */
const BUMPER_HEIGHT = 2;

export const radiusOf = ({ length, width, height }: BoxSize): number => RADIUS_SHARE * Math.min(length, width, height);
const bothWays = (distance: number): number[] => [distance, -distance];

/**
 * The centres of the balls that a body stands on: one at each corner or, with a `track`, wheels at its left, right, front
 * and back. All four are driven, and the last two steer themselves, so that none carries weight idly.
 */
export function feetOf(size: BoxSize, track: number | undefined): Position[] {
  const z = radiusOf(size);
  const ends = bothWays(size.length / 2 - z);
  if (track === undefined) return ends.flatMap((x) => bothWays(size.width / 2 - z).map((y) => ({ x, y, z })));
  return [
    ...bothWays(track / 2).map((y) => ({ x: 0, y, z })),
    ...ends.map((x) => ({ x, y: 0, z: z + END_LIFT * size.length })),
  ];
}

/** A body's box, about the middle of its underside. */
export const hullOf = ({ length, width, height }: BoxSize): ColliderDesc =>
  ColliderDesc.cuboid(length / 2, width / 2, height / 2)
    .setTranslation(0, 0, height / 2)
    .setCollisionGroups(LAYERS.hull);

/** A robot's nose is a round bumper, so that it can nod while it pushes, and does not wedge itself against its load. */
export function shapesOf(size: BoxSize, rigid: Rigid, track: number | undefined): ColliderDesc[] {
  const radius = radiusOf(size);
  const feet = feetOf(size, track).map(({ x, y, z }) =>
    ColliderDesc.ball(radius)
      .setTranslation(x, y, z)
      .setFriction(rigid.friction)
      .setFrictionCombineRule(CoefficientCombineRule.Multiply)
      .setCollisionGroups(LAYERS.foot)
      .setMass(0),
  );
  if (track === undefined) return [heavyHull(size, rigid, 0), ...feet];
  const bumper = ColliderDesc.capsule(size.width / 2 - radius, radius)
    .setTranslation(size.length / 2 - radius, 0, BUMPER_HEIGHT * radius)
    .setFriction(rigid.sideFriction)
    .setCollisionGroups(LAYERS.hull)
    .setMass(0);
  return [heavyHull(size, rigid, radius), bumper, ...feet];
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

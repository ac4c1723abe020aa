import { CoefficientCombineRule, ColliderDesc } from '@dimforge/rapier3d-deterministic-compat';
import type { Point3 } from '../../algorithms/geometry/pose.ts';
import type { BoxSize } from '../../core/world/appearance.ts';
import type { Rigid } from '../../core/world/rigid.ts';

/** Rapier's collision groups: what a collider is, in the upper half, and what it meets, in the lower. */
const layer = (is: number, meets: number): number => (is << 16) | meets;
const [BELT, FOOT, HULL] = [1, 2, 4];
export const LAYERS = { belt: layer(BELT, FOOT), foot: layer(FOOT, BELT), hull: layer(HULL, HULL) };

/** Of a body's least side: the radius of its feet and its roller. */
const RADIUS_SHARE = 0.15;
/** Of a robot's length: how far its end wheels are off the ground, so that they do not lift the others in a hollow. */
const END_LIFT = 0.03;
/** In its own radii. Higher, a push tips the robot back. Lower, the roller runs under a load that rocks. */
const ROLLER_HEIGHT = 2;
/** Of a robot's mass. The solver copes badly with a light part between two heavy ones. */
const ROLLER_SHARE = 0.3;

export const radiusOf = ({ length, width, height }: BoxSize): number => RADIUS_SHARE * Math.min(length, width, height);
const bothWays = (distance: number): number[] => [distance, -distance];

/**
 * The centres of the balls that a body stands on: one at each corner or, with a `track`, wheels at its left, right, front
 * and back. All four are driven, and the last two steer themselves, so that none carries weight idly.
 */
export function feetOf(size: BoxSize, track: number | undefined): Point3[] {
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

/** A body's hull and feet. A robot's hull ends short of its nose, and leaves some of the mass, to its roller. */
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
  const [setBack, share] = track === undefined ? [0, 1] : [radius, 1 - ROLLER_SHARE];
  const hull = hullOf({ ...size, length: size.length - setBack })
    .setTranslation(-setBack / 2, 0, size.height / 2)
    .setFriction(rigid.sideFriction)
    .setMass(rigid.mass * share);
  return [hull, ...feet];
}

/** A robot's nose grips sideways, and rolls up and down. A plain one would wedge against a load, and lift the wheels. */
export function rollerOf(size: BoxSize, rigid: Rigid): { at: Point3; shape: ColliderDesc } {
  const radius = radiusOf(size);
  const shape = ColliderDesc.capsule(size.width / 2 - radius, radius)
    .setFriction(rigid.sideFriction)
    .setCollisionGroups(LAYERS.hull)
    .setMass(rigid.mass * ROLLER_SHARE);
  return { at: { x: size.length / 2 - radius, y: 0, z: ROLLER_HEIGHT * radius }, shape };
}

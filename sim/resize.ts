import type { BoxSize } from '../core/world/appearance.ts';
import type { Body } from './body.ts';
import { type Space, stridesIn } from './space.ts';

const SIDES = ['length', 'width', 'height'] as const;

/** Grows or shrinks a body, which pushes itself off what it meets. Returns false, and leaves it, if there is no room. */
export function resize(space: Space, body: Body, size: BoxSize): boolean {
  const from = body.size;
  const change = Math.max(...SIDES.map((side) => Math.abs(size[side] - from[side])));
  if (change > 0 && body.rigid) throw new Error(`a rigid body keeps its size. Remove "rigid" from its model.`);
  const strides = stridesIn(change);
  const before = space.bodies.map((each) => ({ each, stance: each.stance }));
  for (let stride = 1; stride <= strides; stride++) {
    if (space.resizeSlightly(body, stride < strides ? sizeBetween(from, size, stride / strides) : size)) continue;
    body.setSize(from);
    for (const { each, stance } of before) each.stance = stance;
    space.settle();
    return false;
  }
  return true;
}

function sizeBetween(from: BoxSize, to: BoxSize, share: number): BoxSize {
  const size = { ...from };
  for (const side of SIDES) size[side] += share * (to[side] - from[side]);
  return size;
}

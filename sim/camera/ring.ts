import type { Stance } from '../shape.ts';
import type { World } from '../world.ts';

/** A face may have at most 31 edges. With these, a disc is round to 0.4% of its radius. */
const SIDES = 30;
/** Metres. Each disc lies this far above what is under it. */
const RELIEF = 1e-5;
/** The hole's share of the diameter. */
const HOLE = 0.5;
/** A polygon with its corners this far out has the area of the unit circle. */
const EQUAL_AREA = Math.sqrt((2 * Math.PI) / (SIDES * Math.sin((2 * Math.PI) / SIDES)));

/** The ring on an item's top: a disc of its colour, and on that a smaller one of the item's. */
export function ringFaces(item: World['items'][string] | undefined, { x, y, z }: Stance) {
  if (!item?.ring) return [];
  const { ring, size, colour } = item;
  const disc = (diameter: number, paint: number, layer: number) => ({
    corners: Array.from({ length: SIDES }, (_, corner) => ({
      x: x + (diameter / 2) * EQUAL_AREA * Math.cos((2 * Math.PI * corner) / SIDES),
      y: y + (diameter / 2) * EQUAL_AREA * Math.sin((2 * Math.PI * corner) / SIDES),
      z: z + size.height + layer * RELIEF,
    })),
    colour: paint,
    shade: 1,
  });
  return [disc(ring.diameter, ring.colour, 1), disc(ring.diameter * HOLE, colour, 2)];
}

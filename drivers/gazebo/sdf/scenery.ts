import { lineOutlines } from '../../../algorithms/geometry/line-grid.ts';
import type { Polygon } from '../../../algorithms/geometry/polygon.ts';
import { directionTo, distanceBetween, type Point } from '../../../algorithms/geometry/pose.ts';
import { fixedSolids, fixedTags, UNNAMED } from '../../../sim/layout.ts';
import type { World } from '../../../sim/world.ts';
import { SCENERY } from '../truth.ts';
import { box, collision, linear, MASKS, patchVisuals, RELIEF, rgba, tagVisuals, visual } from './shapes.ts';
import type { Xml } from './xml.ts';

/** Metres across. */
const FLOOR = 2000;
/** Gazebo takes the lesser of two coefficients, so this leaves the choice to what stands on the floor. */
const FLOOR_FRICTION = 10;

/** The floor and all that is fixed on it: one static model, with a link for each name that a collision is told by. */
export function sceneryOf(world: World): Xml {
  const plane = { plane: { normal: [0, 0, 1], size: [FLOOR, FLOOR] } };
  const { lines } = world;
  const ruled = (lines ? lineOutlines(lines) : []).map((outline, index) => {
    const { at, size } = boxOf(outline, 0, RELIEF);
    return visual(`line.${index}`, at, box(size), lines?.colour ?? 0);
  });
  const floor = {
    '@name': UNNAMED.floor,
    collision: collision('floor', {}, plane, FLOOR_FRICTION, MASKS.floor),
    visual: [
      visual('floor', {}, plane, world.light.floor),
      ...ruled,
      ...world.patches.flatMap((patch, index) => patchVisuals(`patch.${index}`, patch)),
      ...tagVisuals(fixedTags({ ...world, terrain: undefined })),
    ],
  };
  const links = new Map<string, { collision: Xml[]; visual: Xml[] }>();
  for (const [index, { name, outline, top, colour }] of fixedSolids({ ...world, terrain: undefined }).entries()) {
    const { at, size } = boxOf(outline, 0, top);
    const link = links.get(name) ?? { collision: [], visual: [] };
    link.collision.push(collision(`solid.${index}`, at, box(size), 0));
    link.visual.push(visual(`look.${index}`, at, box(size), colour));
    links.set(name, link);
  }
  return {
    '@name': SCENERY,
    static: true,
    link: [floor, ...[...links].map(([name, it]) => ({ '@name': name, ...it }))],
  };
}

/** The upright box on a rectangle. */
function boxOf(outline: Polygon, bottom: number, top: number) {
  const [first, second, third] = outline as [Point, Point, Point];
  const centre = { x: (first.x + third.x) / 2, y: (first.y + third.y) / 2, z: (bottom + top) / 2 };
  return {
    at: { ...centre, heading: directionTo(third, second) },
    size: { length: distanceBetween(second, third), width: distanceBetween(first, second), height: top - bottom },
  };
}

/** Three low suns light every side about evenly, so that colours show much as they are written. */
export function lightingOf({ light }: World, brightness: number): Xml {
  const grey = (share: number): number[] => [share, share, share, 1];
  const power = linear(brightness);
  const sun = (index: number): Xml => {
    const azimuth = 0.6 + (index * 2 * Math.PI) / 3;
    return {
      ...{ '@name': `marsupial.sun.${index}`, '@type': 'directional', cast_shadows: false },
      ...{ direction: [-Math.cos(azimuth), -Math.sin(azimuth), -0.3], diffuse: grey(1), intensity: 0.9 * power },
      specular: grey(0),
    };
  };
  const ambient = grey(Math.min(1, 0.6 * power));
  return {
    scene: { ambient, background: rgba(light.sky, brightness), shadows: false, grid: false },
    light: [0, 1, 2].map(sun),
  };
}

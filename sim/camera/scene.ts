import { lineOutlines } from '../../algorithms/geometry/line-grid.ts';
import { compose, ORIGIN, type Point3 } from '../../algorithms/geometry/pose.ts';
import { quaternionOf, rotate } from '../../algorithms/geometry/rotation.ts';
import { cornersOf, frameOfTag, panelsOf } from '../../algorithms/vision/tags/pattern.ts';
import type { Values } from '../../core/values/ports.ts';
import { MARKER_ERRORS, type Patch } from '../../core/world/appearance.ts';
import { type DrawnErrors, errorsAt } from '../../core/world/hidden-errors.ts';
import type { RobotModel } from '../../core/world/robot-model.ts';
import type { Tag } from '../../core/world/tag.ts';
import { fixedSolids, fixedTags, itemsOf, type Placement, peopleIn } from '../layout.ts';
import { blocksOf, type Figure, placeBlock, type Stance } from '../shape.ts';
import type { Solid } from '../solid.ts';
import type { Relief } from '../terrain/relief.ts';
import { groundOf } from '../terrain/terrain.ts';
import type { World } from '../world.ts';

/** Metres. A patch stands this far off its place, so that it shows on a surface that it lies on. */
const PATCH_RELIEF = 1e-5;
/** Where the light comes from, and how much of a side's brightness depends on facing it. Patches are not shaded. */
const LIGHT = { direction: 0.6, ambient: 0.8, directed: 0.15 };

const UPRIGHT: Stance = { ...ORIGIN, z: 0, lifts: {} };

/** A flat, convex surface of one colour. It is seen only from the side on which its corners run counter-clockwise. */
export interface Face {
  readonly corners: readonly Point3[];
  readonly colour: number;
  /** The share of its colour that the light brings out. */
  readonly shade: number;
}

/** All about a world's look that never changes during a run. */
export interface Scene {
  readonly floor: number;
  readonly sky: number;
  /** The terrain, in the floor's colour. */
  readonly ground: Relief | undefined;
  readonly fixed: readonly Face[];
  readonly bodies: ReadonlyMap<string, Look>;
}

/** A body's faces when it stands so. */
type Look = (stance: Figure, errors: DrawnErrors | undefined) => readonly Face[];

/** The hidden errors of the markers of each robot that has any. */
export type MarkerErrors = Readonly<Record<string, DrawnErrors>>;

export const markerErrorsOf = (robots: readonly Placement[]): MarkerErrors =>
  Object.fromEntries(
    robots.flatMap(({ name, errors = {} }) => {
      const own = Object.entries(errors).filter(([path]) => path.startsWith('markers.'));
      return own.length > 0 ? [[name, Object.fromEntries(own)]] : [];
    }),
  );

/**
 * What `renderFrame` needs beside a recipe.
 *
 * @example
 * const scene = createScene(world, [{ name: 'rover', model }]);
 */
export function createScene(world: World, robots: readonly { name: string; model?: RobotModel | undefined }[]): Scene {
  const ground = groundOf(world);
  const items = new Map(Object.entries(world.items));
  return {
    floor: world.light.floor,
    sky: world.light.sky,
    ground,
    fixed: [
      ...lineFaces(world),
      ...fixedSolids(world).flatMap((solid) => solidFaces(solid, solid.colour, ground ? -Infinity : 0)),
      ...world.patches.flatMap(patchFaces),
      ...fixedTags(world).flatMap(tagFaces),
    ],
    bodies: new Map(
      [...robots, ...itemsOf(world), ...peopleIn(world)].flatMap(({ name, model }) =>
        model ? [[name, lookOf(model, items.get(name))]] : [],
      ),
    ),
  };
}

/** Every face of a scene whose bodies stand so. */
export function facesOf(scene: Scene, stances: Readonly<Record<string, Figure>>, askew?: MarkerErrors): Face[] {
  const faces = [...scene.fixed];
  for (const [name, stance] of Object.entries(stances)) {
    const look = scene.bodies.get(name);
    if (!look) throw new Error(`the frame shows "${name}", which is not in this scene`);
    faces.push(...look(stance, askew?.[name]));
  }
  return faces;
}

/** Most bodies stand still from frame to frame, so the last faces are kept. */
function lookOf(model: RobotModel, item: World['items'][string] | undefined): Look {
  const ownBlocks = blocksOf(model);
  const tags = model.tags?.flatMap(tagFaces) ?? [];
  let last: { stance: Stance; errors: DrawnErrors | undefined; markers: Face[]; faces: Face[] } | undefined;
  return (stance, errors) => {
    const kept = last?.errors === errors ? last : undefined;
    if (kept?.stance === stance) return kept.faces;
    const markers =
      kept?.markers ??
      model.markers.flatMap((marker, index) =>
        markerFaces(marker, errorsAt(MARKER_ERRORS, errors, `markers.${index}`)),
      );
    const blocks = stance.size ? blocksOf({ ...model, size: stance.size }) : ownBlocks;
    const leans = stance.pitch !== undefined;
    const drawn = leans ? { ...UPRIGHT, lifts: stance.lifts } : stance;
    const faces = [
      ...blocks.flatMap((block) => solidFaces(placeBlock(block, drawn), model.colour)),
      ...markers.map((face) => placed(face, drawn)),
      ...tags.map((face) => placed(face, drawn)),
      ...ringFaces(item, drawn),
    ];
    last = { stance, errors, markers, faces: leans ? faces.map((face) => carried(face, stance)) : faces };
    return last.faces;
  };
}

/** A face of a body that stands upright at the origin, once that body stands upright elsewhere. */
function placed({ corners, colour, shade }: Face, { x, y, z, heading }: Stance): Face {
  const [cos, sin] = [Math.cos(heading), Math.sin(heading)];
  const moved = corners.map((at) => ({ x: x + cos * at.x - sin * at.y, y: y + sin * at.x + cos * at.y, z: z + at.z }));
  return { corners: moved, colour, shade };
}

/** The same, for a body that leans. */
function carried(face: Face, stance: Stance): Face {
  const turn = quaternionOf(stance);
  const turned = face.corners.map((corner) => rotate(turn, corner));
  return { ...face, corners: turned.map(({ x, y, z }) => ({ x: stance.x + x, y: stance.y + y, z: stance.z + z })) };
}

function lineFaces({ lines }: World): Face[] {
  if (!lines) return [];
  const paint = { colour: lines.colour, shade: 1 };
  return lineOutlines(lines).map((outline) => ({ ...paint, corners: outline.map(({ x, y }) => ({ x, y, z: 0 })) }));
}

function solidFaces({ outline, bottom: foot, top }: Solid, colour: number, floor = 0): Face[] {
  const bottom = Math.max(foot, floor);
  const faces: Face[] = [{ corners: outline.map(({ x, y }) => ({ x, y, z: top })), colour, shade: 1 }];
  if (top <= bottom) return faces;
  if (bottom > 0) {
    const corners = outline.map(({ x, y }) => ({ x, y, z: bottom })).reverse();
    faces.push({ corners, colour, shade: LIGHT.ambient - LIGHT.directed });
  }
  outline.forEach((left, index) => {
    const right = outline[(index + 1) % outline.length] ?? left;
    const facing = Math.atan2(left.x - right.x, right.y - left.y);
    const shade = LIGHT.ambient + LIGHT.directed * Math.cos(facing - LIGHT.direction);
    faces.push({ corners: upright(left, right, bottom, top), colour, shade });
  });
  return faces;
}

/** A marker that is askew stands off its place by just so much that no corner sinks into the body. */
function markerFaces(marker: Patch, { roll, lean, facing, sideways, up }: Values<typeof MARKER_ERRORS>): Face[] {
  const askew = { ...UPRIGHT, roll, pitch: lean, heading: facing };
  const faces = patchFaces({ ...marker, at: UPRIGHT, facing: 0 }).map((face) => carried(face, askew));
  const sunk = PATCH_RELIEF - Math.min(...faces.flatMap(({ corners }) => corners.map(({ x }) => x)));
  const centre = compose({ ...marker.at, heading: marker.facing }, { x: sunk, y: sideways });
  return faces.map((face) => placed(face, { ...UPRIGHT, ...centre, z: marker.at.z + up }));
}

function patchFaces({ at, facing, width, height, colours }: Patch): Face[] {
  const centre = { x: at.x, y: at.y, heading: facing };
  const rowTop = (row: number): number => at.z + height * (0.5 - row / colours.length);
  return colours.flatMap((cells, row) => {
    // A viewer's left is the patch's own right.
    const side = (column: number) => compose(centre, { x: PATCH_RELIEF, y: width * (column / cells.length - 0.5) });
    return cells.map((colour, column) => ({
      corners: upright(side(column), side(column + 1), rowTop(row + 1), rowTop(row)),
      colour,
      shade: 1,
    }));
  });
}

function tagFaces(tag: Tag): Face[] {
  const stance = { ...UPRIGHT, ...frameOfTag(tag) };
  // It lies over any patch, marker or line in the same place.
  return panelsOf(tag, 2 * PATCH_RELIEF).map((panel) =>
    carried({ corners: cornersOf(panel), colour: panel.colour, shade: 1 }, stance),
  );
}

function upright(left: Omit<Point3, 'z'>, right: Omit<Point3, 'z'>, bottom: number, top: number): Point3[] {
  return [
    { x: left.x, y: left.y, z: bottom },
    { x: right.x, y: right.y, z: bottom },
    { x: right.x, y: right.y, z: top },
    { x: left.x, y: left.y, z: top },
  ];
}

/** A face may have at most 31 edges. With these, a disc is round to 0.4% of its radius. */
const SIDES = 30;
/** Metres. Each disc lies this far above what is under it. */
const RELIEF = 1e-5;
/** The hole's share of the diameter. */
const HOLE = 0.5;
/** A polygon with its corners this far out has the area of the unit circle. */
const EQUAL_AREA = Math.sqrt((2 * Math.PI) / (SIDES * Math.sin((2 * Math.PI) / SIDES)));

/** The ring on an item's top: a disc of its colour, and on that a smaller one of the item's. */
function ringFaces(item: World['items'][string] | undefined, { x, y, z }: Stance) {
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

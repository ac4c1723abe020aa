import type { Point3 } from '../../../algorithms/geometry/pose.ts';
import { composeInSpace } from '../../../algorithms/geometry/rotation.ts';
import { frameOfTag, panelsOf } from '../../../algorithms/vision/tags/pattern.ts';
import type { Values } from '../../../core/values/ports.ts';
import type { FullPose } from '../../../core/values/pose.ts';
import type { BoxSize, MARKER_ERRORS, Patch } from '../../../core/world/appearance.ts';
import type { Tag } from '../../../core/world/tag.ts';
import type { Xml } from './xml.ts';

type Placing = Partial<FullPose>;

/** Two shapes collide if their masks share a bit. Platforms and switches sink into the floor, so it passes them by. */
export const MASKS = { floor: 1, sunken: 2 };
/** Metres. Paint stands this far off its surface, or the two would flicker through each other. */
export const RELIEF = 2e-4;

export const pose = ({ x = 0, y = 0, z = 0, roll = 0, pitch = 0, heading = 0 }: Placing): number[] => [
  ...[x, y, z],
  ...[roll, pitch, heading],
];

export const box = ({ length, width, height }: BoxSize): Xml => ({ box: { size: [length, width, height] } });

export const system = (name: string, settings: Xml = {}): Xml => ({
  '@filename': `gz-sim${name.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`)}-system`,
  '@name': `gz::sim::systems::${name}`,
  ...settings,
});

/** A name as a part of a topic, which may have few kinds of character. */
export const inTopic = (name: string): string =>
  name.replace(/[^\w-]/gu, (character) => `.${character.codePointAt(0)?.toString(16)}`);

/** Gazebo works in linear light, and its cameras give sRGB. */
export const linear = (share: number): number => (share <= 0.04045 ? share / 12.92 : ((share + 0.055) / 1.055) ** 2.4);
export const rgba = (colour: number, brightness = 1): number[] => [
  ...[16, 8, 0].map((shift) => linear(Math.min(1, (brightness * ((colour >> shift) & 255)) / 255))),
  1,
];

export const visual = (name: string, at: Placing, geometry: Xml, colour: number): Xml => ({
  '@name': name,
  pose: pose(at),
  geometry,
  material: { ambient: rgba(colour), diffuse: rgba(colour) },
});

export const collision = (name: string, at: Placing, geometry: Xml, friction: number | Xml, mask?: number): Xml => ({
  '@name': name,
  pose: pose(at),
  geometry,
  surface: {
    friction: { ode: typeof friction === 'number' ? { mu: friction, mu2: friction } : friction },
    contact: mask === undefined ? undefined : { collide_bitmask: mask },
  },
});

/** That of a solid box. */
export function inertial(mass: number, { length, width, height }: BoxSize, centre: Placing = {}): Xml {
  const about = (a: number, b: number): number => (mass * (a * a + b * b)) / 12;
  const inertia = { ixx: about(width, height), iyy: about(length, height), izz: about(length, width) };
  return { pose: pose(centre), mass, inertia };
}

export const cube = (side: number): BoxSize => ({ length: side, width: side, height: side });

const TRUE_TO_PLAN = { roll: 0, lean: 0, facing: 0, sideways: 0, up: 0 };

/** A one-sided plane for each cell. One that sits askew stands out so far that no corner sinks in. */
export function patchVisuals(name: string, patch: Patch, errors: Values<typeof MARKER_ERRORS> = TRUE_TO_PLAN): Xml[] {
  const { at, facing, width, height, colours } = patch;
  const sunk = (Math.abs(Math.sin(errors.facing)) * width + Math.abs(Math.sin(errors.lean)) * height) / 2;
  const centre = composeInSpace(
    { ...at, heading: facing },
    {
      x: RELIEF + sunk,
      y: errors.sideways,
      z: errors.up,
      roll: errors.roll,
      pitch: errors.lean,
      heading: errors.facing,
    },
  );
  return colours.flatMap((cells, row) =>
    cells.map((colour, column) => {
      // A viewer's left is the patch's own right.
      const [y, z] = [width * ((column + 0.5) / cells.length - 0.5), height * (0.5 - (row + 0.5) / colours.length)];
      const size = [width / cells.length, height / colours.length];
      return panelVisual(`${name}.${row}.${column}`, centre, { x: 0, y, z }, size, colour);
    }),
  );
}

/** For each tag, a one-sided plane of paper, and one for each rectangle of ink. */
export const tagVisuals = (tags: readonly Tag[] = []): Xml[] =>
  tags.flatMap((tag, number) =>
    panelsOf(tag, 2 * RELIEF).map(({ width, height, colour, ...centre }, panel) =>
      panelVisual(`tag.${number}.${panel}`, frameOfTag(tag), centre, [width, height], colour),
    ),
  );

/** A plane that faces along the x axis of `frame`. */
function panelVisual(name: string, frame: FullPose, centre: Point3, size: number[], colour: number): Xml {
  const upright = composeInSpace(frame, { ...centre, roll: Math.PI / 2, heading: Math.PI / 2 });
  return visual(name, upright, { plane: { normal: [0, 0, 1], size } }, colour);
}

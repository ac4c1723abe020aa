import type { Board } from '../../algorithms/calibration/charuco.ts';
import { toRadians } from '../../algorithms/geometry/angles.ts';
import type { Rectangle } from '../../algorithms/geometry/rectangles.ts';
import { composeInSpace } from '../../algorithms/geometry/rotation.ts';
import type { Calibration } from '../../algorithms/vision/intrinsics.ts';
import type { Frame } from '../../core/values/frame.ts';
import { renderFrame } from './frame.ts';
import type { Face } from './scene.ts';

const [PAPER, INK, ROOM] = [0xd2d2d2, 0x1e1e1e, 0x8c8c8c];
/** In squares: the white around the board, and how far the ink stands off the paper. */
const [MARGIN, RELIEF] = [0.5, 1e-4];
/** How much of the picture the board would span if it faced the lens, and how far to a side it is held. */
const [SPAN, OFFSET] = [0.75, 0.2];
const TILT = toRadians(35);
const VIEWS = 16;

/** What a camera with these optics and this noise sees of a board that is held all round its picture, tilted each way. */
export function boardFrames(optics: Calibration, noise: number, board: Board, ink: readonly Rectangle[]): Frame[] {
  const { columns, rows } = board;
  const { width, height, focalLength } = optics;
  const distance = (focalLength * Math.max(columns / width, rows / height)) / SPAN;
  const view = { ...optics, x: 0, y: 0, z: 0, heading: 0, tilt: 0 };
  const sheet = { x: -MARGIN, y: -MARGIN, width: columns + 2 * MARGIN, height: rows + 2 * MARGIN };

  return Array.from({ length: VIEWS }, (_, index) => {
    const round = (2 * Math.PI * index) / VIEWS;
    const aside = (OFFSET * distance) / focalLength;
    const held = {
      ...{ x: distance, y: aside * width * Math.cos(round), z: aside * height * Math.sin(round) },
      ...{
        heading: TILT * Math.cos(3 * round),
        pitch: TILT * Math.sin(3 * round),
        roll: (TILT / 2) * Math.sin(5 * round),
      },
    };
    const faceOf = ({ x, y, width, height }: Rectangle, colour: number, relief: number): Face => {
      const at = (right: number, down: number) =>
        composeInSpace(held, { x: -relief, y: columns / 2 - right, z: rows / 2 - down });
      return { corners: [at(x, y + height), at(x + width, y + height), at(x + width, y), at(x, y)], colour, shade: 1 };
    };
    const fixed = [faceOf(sheet, PAPER, 0), ...ink.map((rectangle) => faceOf(rectangle, INK, RELIEF))];
    const scene = { floor: ROOM, sky: ROOM, ground: undefined, fixed, bodies: new Map() };
    return renderFrame(scene, { version: 1, time: 0, view, bodies: {}, brightness: 1, noise, key: index });
  });
}

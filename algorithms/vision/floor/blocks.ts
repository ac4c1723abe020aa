import type { Frame, Pixel } from '../../../core/values/frame.ts';
import { distanceBetween, type Point } from '../../geometry/pose.ts';
import { FloorImage } from './floor-colour.ts';
import { type FloorView, farthestRow, scaleAt } from './floor-view.ts';
import { type Blob, flipRuns, takeBlobs } from './mask.ts';

/** In sides of a block: a shorter run is a line or a speck, a shorter gap is noise, and a longer run is no block's. */
const [SHORTEST_RUN, LONGEST_GAP, LONGEST_RUN] = [0.45, 0.1, 2.4];
/** In squares of its side: the areas that a cube can show, from square on to corner on and off the camera's axis. */
const [LEAST_AREA, MOST_AREA] = [1, 2.3];
/** The cosine of the greatest angle between a pixel's colour and the block's, which is about 11 degrees. */
const LIKENESS = 0.982;
/** Even a block's darkest side has this many times as much of its colour as the floor has. */
const BRIGHTER = 1.3;

interface BlockSearch {
  /** Metres. */
  readonly side: number;
  readonly range: number;
  /** As 0xRRGGBB. The published transform takes whatever is pale. */
  readonly colour: number;
  readonly transform?: 'published';
  /** From a pixel to the floor, if not by the view's own homography. */
  readonly locate?: ((pixel: Pixel) => Point) | undefined;
}

/** The middle of a block in the robot's frame, and its box in the image. */
interface SeenBlock extends Point {
  readonly box: Pixel & { readonly width: number; readonly height: number };
}

/** The cubes that lie on the floor, the widest in the image first. One that is cut off, or is on a post, is left out. */
export function findBlocks(frame: Frame, view: FloorView, search: BlockSearch): SeenBlock[] {
  const { width, height } = frame;
  const { side, range, locate = view.toFloor } = search;
  const { lens } = view;
  // What stands at a height h shows where the floor is 1 / (1 - h / lens.z) times as far away.
  const middleShare = 1 - side / 2 / lens.z;
  const top = farthestRow(view, frame, (range + side) / Math.max(1 - side / lens.z, Number.EPSILON));
  const isBlock = colourTest(new FloorImage(frame).floor, search);
  const mask = { width, height, bits: new Uint8Array(width * height) };
  for (let v = top; v < height; v++)
    for (let u = 0; u < width; u++) if (isBlock(frame.pixel(u, v))) mask.bits[v * width + u] = 1;

  const sides = Float64Array.from({ length: height }, (_, v) => side * scaleAt(view, { u: width / 2, v }));
  const runs = (along: 'rows' | 'columns', bit: 0 | 1, flips: (inSides: number) => boolean): void =>
    flipRuns(mask, along, bit, (length, row) => flips(length / (sides[row] as number)));
  for (const along of ['columns', 'rows', 'columns'] as const) runs(along, 1, (length) => length < SHORTEST_RUN);
  for (const along of ['rows', 'columns'] as const) runs(along, 0, (length) => length < LONGEST_GAP);

  return takeBlobs(mask)
    .filter((blob) => blob.left > 0 && blob.right < width - 1 && blob.top > top && blob.bottom < height - 1)
    .flatMap((blob) => {
      const box = boxOf(blob);
      const pixels = (side * scaleAt(view, blob)) / middleShare;
      const area = blob.indices.length / pixels ** 2;
      // A blob with a long run goes as a whole, or what is left of it could pass for a block.
      if (area < LEAST_AREA || area > MOST_AREA || Math.max(box.width, box.height) > LONGEST_RUN * pixels) return [];
      const behind = locate(blob) as Point;
      const at = { x: lens.x + (behind.x - lens.x) * middleShare, y: lens.y + (behind.y - lens.y) * middleShare };
      return distanceBetween(lens, at) <= range ? [{ ...at, box }] : [];
    })
    .sort((a, b) => b.box.width - a.box.width);
}

const boxOf = ({ left, right, top, bottom }: Blob): SeenBlock['box'] => ({
  u: (left + right) / 2,
  v: (top + bottom) / 2,
  width: right - left + 1,
  height: bottom - top + 1,
});

function colourTest(floor: number, { colour, transform }: BlockSearch): (pixel: number) => boolean {
  if (transform === 'published') {
    const threshold = BRIGHTER * greenAsIfHsv(floor);
    return (pixel) => greenAsIfHsv(pixel) > threshold;
  }
  const [red, green, blue] = [colour >> 16, (colour >> 8) & 255, colour & 255];
  const size = Math.hypot(red, green, blue);
  const shareOf = (pixel: number): number =>
    ((pixel >> 16) * red + ((pixel >> 8) & 255) * green + (pixel & 255) * blue) / size;
  const darkest = BRIGHTER * shareOf(floor);
  return (pixel) => {
    const share = shareOf(pixel);
    if (share < darkest) return false;
    return (share / LIKENESS) ** 2 > (pixel >> 16) ** 2 + ((pixel >> 8) & 255) ** 2 + (pixel & 255) ** 2;
  };
}

/** The published transform: blue, green and red are taken for hue, saturation and value, and turned into green. */
function greenAsIfHsv(colour: number): number {
  const [value, saturation, hue] = [colour >> 16, ((colour >> 8) & 255) / 255, colour & 255];
  // As in OpenCV, a byte of hue counts two degrees, so 30 of it make a sixth of the circle.
  const sector = (3 + hue / 30) % 6;
  return value * (1 - saturation * Math.max(0, Math.min(sector, 4 - sector, 1)));
}

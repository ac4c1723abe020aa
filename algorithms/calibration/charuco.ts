import type { Pixel } from '../../core/values/frame.ts';
import { type Rectangle, rectanglesOf } from '../geometry/rectangles.ts';
import { greyMatOf, type OpenCv, type Own, type Pixels, withOpenCv } from '../vision/opencv.ts';

/** A ChArUco board as OpenCV lays it out, with the markers of DICT_4X4_250. It is counted in squares. */
export interface Board {
  readonly columns: number;
  readonly rows: number;
}

export const MOST_SQUARES = 500;

/** The inner corners that one picture shows, by their number: row by row from the board's top left. */
export type Corners = ReadonlyMap<number, Pixel>;

/** A square is this many cells across, of which its marker takes six: four bits and a border. */
const CELLS = 10;
export const MARKER_SHARE = 6 / CELLS;

export const cornerCountOf = ({ columns, rows }: Board): number => (columns - 1) * (rows - 1);

/** Where an inner corner is, in squares. */
export const placeOfCorner = ({ columns }: Board, corner: number): { x: number; y: number } => ({
  x: 1 + (corner % (columns - 1)),
  y: 1 + Math.floor(corner / (columns - 1)),
});

function layOut(cv: OpenCv, own: Own, { columns, rows }: Board): OpenCv {
  const dictionary = own(cv.getPredefinedDictionary(cv.DICT_4X4_250));
  return own(new cv.aruco_CharucoBoard(new cv.Size(columns, rows), 1, MARKER_SHARE, dictionary, own(new cv.Mat())));
}

/** The black parts of a board, in squares. */
export function inkOf(cv: OpenCv, board: Board): Rectangle[] {
  const [width, height] = [board.columns * CELLS, board.rows * CELLS];
  const cells: Uint8Array = withOpenCv(cv, (own) => {
    const image = own(new cv.Mat());
    layOut(cv, own, board).generateImage(new cv.Size(width, height), image, 0, 1);
    return image.data.slice();
  });
  return rectanglesOf(cells, width, 0).map((ink) => ({
    x: ink.x / CELLS,
    y: ink.y / CELLS,
    width: ink.width / CELLS,
    height: ink.height / CELLS,
  }));
}

export function findCorners(cv: OpenCv, board: Board, picture: Pixels): Corners {
  return withOpenCv(cv, (own) => {
    const settings = [
      new cv.aruco_CharucoParameters(),
      new cv.aruco_DetectorParameters(),
      new cv.aruco_RefineParameters(10, 3, true),
    ];
    const detector = own(new cv.aruco_CharucoDetector(layOut(cv, own, board), ...settings.map(own)));
    const [places, numbers] = [own(new cv.Mat()), own(new cv.Mat())];
    detector.detectBoard(own(greyMatOf(cv, picture)), places, numbers);
    const pixelAt = (index: number): Pixel => ({ u: places.data32F[2 * index], v: places.data32F[2 * index + 1] });
    return new Map(Array.from(numbers.data32S as Int32Array, (corner, index) => [corner, pixelAt(index)]));
  });
}

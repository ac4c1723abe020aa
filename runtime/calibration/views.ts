import { dirname, join } from 'node:path';
import { z } from 'zod';
import { type Board, cornerCountOf, findCorners, inkOf } from '../../algorithms/calibration/charuco.ts';
import type { Size, View } from '../../algorithms/calibration/fit-camera.ts';
import type { OpenCv, Pixels } from '../../algorithms/vision/opencv.ts';
import { InputError, Problems, startOf } from '../../core/files/problem.ts';
import { readTextFile } from '../../core/files/text-file.ts';
import { parseYaml } from '../../core/files/yaml.ts';
import type { Frame } from '../../core/values/frame.ts';
import { errorsAt } from '../../core/world/hidden-errors.ts';
import { trueOptics } from '../../devices/camera/index.ts';
import { type CameraSpec, cameraErrors } from '../../devices/camera/spec.ts';
import { readBySchema } from '../../language/by-schema.ts';
import { picturesAt, readPicture } from '../../language/pictures.ts';
import { isFile } from '../../language/shipped.ts';
import { boardFrames } from '../../sim/camera/board-frames.ts';
import type { Subject } from './subject.ts';

/** Views of a board in pictures of one size. */
export interface Views {
  readonly size: Size;
  readonly views: readonly View[];
}

export const MOST_VIEWS = 300;
/** Seconds between two pictures from a real camera. */
export const PICTURE_PERIOD = 1;

const describe = ({ width, height }: Size): string => `${width}x${height}`;

function checkCount(count: number, where: string): void {
  if (count > MOST_VIEWS)
    throw InputError.at(startOf(where), `There are ${count} views, over the limit of ${MOST_VIEWS}. Twenty will do.`);
}

/** Each picture is read only when its turn comes, since all together may not fit in memory. */
function viewsIn(cv: OpenCv, board: Board, pictures: readonly (readonly [string, () => Pixels])[]): Views {
  let size: Size | undefined;
  const views = pictures.map(([name, read]) => {
    const picture = read();
    size ??= { width: picture.width, height: picture.height };
    if (describe(picture) !== describe(size))
      throw InputError.at(
        startOf(name),
        `It is ${describe(picture)}, and those before it are ${describe(size)}. Leave it out.`,
      );
    return { name, corners: findCorners(cv, board, picture) };
  });
  return { size: size as Size, views };
}

export function viewsInFiles(cv: OpenCv, board: Board, paths: readonly string[]): Views {
  const files = paths.flatMap(picturesAt);
  checkCount(files.length, paths[0] as string);
  return viewsIn(
    cv,
    board,
    files.map((file) => [file, () => readPicture(file)]),
  );
}

/** A rig's camera takes pictures for some seconds. A simulated one is shown the board. */
export async function viewsByCamera(
  cv: OpenCv,
  board: Board,
  subject: Subject,
  camera: string,
  seconds: number,
): Promise<Views> {
  const frames = subject.rig ? await watch(subject, camera, seconds) : simulate(cv, board, subject, camera);
  // A frame keeps its pixels once they are read, so each is let go after its turn.
  return viewsIn(
    cv,
    board,
    frames.map((_, index) => [`picture ${index + 1}`, () => frames.shift() as Frame]),
  );
}

/** The hidden errors shape the pixels, and the calibration sees nothing else. */
function simulate(cv: OpenCv, board: Board, subject: Subject, camera: string): Frame[] {
  const spec = subject.devices('camera').get(camera) as CameraSpec;
  const optics = trueOptics(spec, errorsAt(cameraErrors, subject.robot.errors, camera));
  return boardFrames(optics, spec.noise, board, inkOf(cv, board));
}

/** The pictures are searched afterwards, so that the run never stalls. */
async function watch(subject: Subject, camera: string, seconds: number): Promise<Frame[]> {
  const frames: Frame[] = [];
  let due = 0;
  let fault: string | null = null;
  await subject.run({ wait: seconds }, (event) => {
    if (event.type === 'fault' && event.device === camera) fault = event.reason;
    if (event.type !== 'sample' || event.sensor !== camera || event.t < due) return;
    frames.push(event.value as Frame);
    due = event.t + PICTURE_PERIOD;
  });
  if (frames.length > 0) return frames;
  throw new Error(`${camera} gave no picture in ${seconds} s. ${fault ?? 'Give it more --seconds.'}`);
}

const cornersSchema = z.record(
  z.string(),
  z.array(z.tuple([z.number(), z.number()], { error: 'Write [u, v], or null for a hidden corner.' }).nullable()),
);

/** A file of each picture's corners, by its name. The size is that of a picture beside it, unless it is given. */
export function viewsInCornersFile(board: Board, file: string, given: Size | undefined): Views {
  const problems = new Problems();
  const datum = parseYaml(readTextFile(file), file);
  const listed = Object.entries(readBySchema(cornersSchema, datum, problems) ?? {});
  problems.throwIfErrors();
  checkCount(listed.length, file);
  const picture = given ? undefined : listed.map(([name]) => join(dirname(file), name)).find(isFile);
  const size = picture ? readPicture(picture) : given;
  if (!size) throw InputError.at(startOf(file), 'None of its pictures is beside it. Give their --size, as in 640x480.');

  const { width, height } = size;
  const views = listed.map(([name, places]) => {
    const refuse = (cause: string): InputError => InputError.at(datum.at(name).place, cause);
    if (places.length !== cornerCountOf(board))
      throw refuse(
        `${name} has ${places.length} corners, but ${board.columns}x${board.rows} squares have ${cornerCountOf(board)}. Give --board in squares: 9x6 corners are 10x7.`,
      );
    const corners = new Map(places.flatMap((place, corner) => (place ? [[corner, { u: place[0], v: place[1] }]] : [])));
    if ([...corners.values()].some(({ u, v }) => u < -1 || v < -1 || u > width || v > height))
      throw refuse(`${name} has a corner outside a picture of ${describe(size)}. Check --size.`);
    return { name, corners };
  });
  return { size: { width, height }, views };
}

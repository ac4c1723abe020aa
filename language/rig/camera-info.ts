import { z } from 'zod';
import type { Calibration } from '../../algorithms/vision/intrinsics.ts';
import { Datum } from '../../core/files/datum.ts';
import { InputError, type Place, Problems, startOf } from '../../core/files/problem.ts';
import { readTextFile } from '../../core/files/text-file.ts';
import { parseYaml } from '../../core/files/yaml.ts';
import { matchName } from '../../core/values/names.ts';
import { spelled } from '../../core/values/ports.ts';
import { readBySchema } from '../by-schema.ts';

// The two formats of ROS's camera_calibration_parsers: YAML, and the INI that its calibrator saves as ost.txt.

/** In ROS's order. */
const COEFFICIENTS = ['k1', 'k2', 'p1', 'p2', 'k3', 'k4', 'k5', 'k6'];
/** Two pictures have one shape if their scales along the two sides differ by less than this share. */
const SAME_SHAPE = 0.005;

const matrix = (check: (data: number[]) => boolean, message: string) =>
  z.object({
    rows: z.int().optional(),
    cols: z.int().optional(),
    dt: z.string().optional(),
    data: z.array(z.number()).refine(check, message),
  });

const cameraInfo = z.object({
  image_width: z.int().positive(),
  image_height: z.int().positive(),
  camera_matrix: matrix(
    ([fx = 0, , , , fy = 0, , ...lastRow]) => fx > 0 && fy > 0 && lastRow.join() === '0,0,1',
    'Write fx, 0, u0, 0, fy, v0, 0, 0, 1, with focal lengths above zero. An uncalibrated camera has only zeros.',
  ),
  distortion_model: z
    .string()
    .refine(
      (name) => matchName(name, ['plumb_bob', 'rational_polynomial']),
      'Only plumb_bob and rational_polynomial can be read. Calibrate the camera as a pinhole, not as a fisheye.',
    )
    .optional(),
  distortion_coefficients: matrix(
    (data) => (data.length === 0 || data.length >= 4) && !data.slice(COEFFICIENTS.length).some(Boolean),
    `Write the first 4, 5 or 8 of ${COEFFICIENTS.join(', ')}.`,
  ),
});

/** The optics in a calibration file, for raw pictures of this size. Throws an `InputError`. */
export function readCameraInfo(file: string, wantedAt: Place, size: { width: number; height: number }): Calibration {
  const text = readTextFile(file, wantedAt);
  const whole = /^\s*\[image\]/im.test(text) ? fromIni(text, file) : parseYaml(withoutTags(text), file);
  // The rest of the file is about rectified pictures.
  const used = whole.entries().filter(([key]) => matchName(key, Object.keys(cameraInfo.shape)));
  if (used.length === 0)
    throw InputError.at(wantedAt, `${file} holds no calibration. Name the ost.yaml that ROS saves.`);
  const problems = new Problems();
  const info = readBySchema(cameraInfo, Datum.of(new Map(used), whole.place), problems);
  if (!info || problems.hasErrors) throw new InputError(problems.all);

  const { width, height } = size;
  const [across, down] = [width / info.image_width, height / info.image_height];
  if (Math.abs(across / down - 1) > SAME_SHAPE) {
    const sizes = `${file} is for pictures of ${info.image_width} x ${info.image_height}, not ${width} x ${height}.`;
    throw InputError.at(wantedAt, `${sizes} Give the camera a width and a height of that shape.`);
  }
  const [fx = 0, , u0 = 0, , fy = 0, v0 = 0] = info.camera_matrix.data;
  // Pixel centres have whole coordinates, so it is the picture's edge at -0.5 that stays in place.
  const scaled = (place: number, scale: number): number => place * scale + (scale - 1) / 2;
  const coefficients = info.distortion_coefficients.data.flatMap((value, at) =>
    value ? [[COEFFICIENTS[at], value]] : [],
  );
  return {
    width,
    height,
    focalLength: fx * across,
    verticalFocalLength: fy * down,
    principalPoint: { u: scaled(u0, across), v: scaled(v0, down) },
    ...(coefficients.length > 0 && { distortion: Object.fromEntries(coefficients) }),
  };
}

/** OpenCV writes the same keys, and tags each matrix. */
const withoutTags = (text: string): string => text.replaceAll('!!opencv-matrix', '');

/** An INI file has a line for each name, and its numbers on the lines below. */
function fromIni(text: string, file: string): Datum {
  const bare = text.replace(/[#;].*/g, '');
  const under = (name: string): unknown[] => {
    const found = [...bare.matchAll(new RegExp(`^[^\\S\\n]*${name}\\s([^a-df-z[]*)`, 'gim'))];
    if (found.length === 1) return found[0]?.[1]?.trim().split(/\s+/).map(spelled) ?? [];
    throw InputError.at(startOf(file), `It has "${name}" ${found.length} times. Give the calibration of one camera.`);
  };
  const info = {
    image_width: under('width')[0],
    image_height: under('height')[0],
    camera_matrix: { data: under('camera matrix') },
    distortion_coefficients: { data: under('distortion') },
  };
  return new Datum(info, startOf(file));
}

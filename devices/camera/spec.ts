import { z } from 'zod';
import type { SpecFrom } from '../../core/contracts/define-device.ts';
import { deviation, share } from '../../core/values/fields.ts';
import { angle, duration, length } from '../../core/values/quantities.ts';
import { position } from '../../core/world/appearance.ts';

const MOST_PIXELS_ACROSS = 8192;
const pixels = z.int().positive().max(MOST_PIXELS_ACROSS);

const coefficient = (sentence: string) => z.number().optional().describe(sentence);
const distortion = z.strictObject({
  k1: coefficient('Radial, of r^2. It is negative for a barrel.'),
  k2: coefficient('Radial, of r^4.'),
  k3: coefficient('Radial, of r^6.'),
  k4: coefficient("Of r^2, in a rational model's denominator."),
  k5: coefficient('Of r^4, there.'),
  k6: coefficient('Of r^6, there.'),
  p1: coefficient('Tangential.'),
  p2: coefficient('Tangential.'),
});

export const cameraFields = {
  at: position.describe('Where its lens is.'),
  facing: angle.default(0).describe('How far to the left of straight ahead it looks.'),
  pan: z.string().optional().describe('The servo that turns it further to the left, about its lens.'),
  arm: z.string().optional().describe('The arm that it rides on. It is then placed from the cup, with x outward.'),
  tilt: angle.default(0).describe('How far above the horizon it looks.'),
  width: pixels.describe('Columns of pixels.'),
  height: pixels.describe('Rows of pixels.'),
  focalLength: z.number().positive().describe('In pixels: fx.'),
  verticalFocalLength: z.number().positive().optional().describe('In pixels: fy, if its pixels are not square.'),
  principalPoint: z
    .strictObject({ u: z.number().describe('The column: u0.'), v: z.number().describe('The row: v0.') })
    .optional()
    .describe('Where its axis meets the picture, if not in the middle.'),
  distortion: distortion
    .optional()
    .describe("Its lens's, with the coefficients of OpenCV and ROS. One left out is zero."),
  period: duration.positive().describe('The time between two frames.'),
  latency: duration.default(0).describe('How long after it is taken a frame arrives.'),
  noise: z.number().min(0).max(255).default(0).describe('The standard deviation of each channel, out of 255.'),
  depthRange: length.positive().optional().describe('With this, it also gives the depth of each pixel, up to so far.'),
  depthNoise: share.default(0).describe('The standard deviation of a depth, as a share of it.'),
  yawError: angle.nonnegative().default(0).describe('It is mounted up to this far off, drawn once a trial.'),
};

export const cameraErrors = {
  at: z.object({ x: length, y: length, z: length }).describe('Its lens is this far from its place.'),
  facing: angle.describe('It looks further to the left: its yaw.'),
  tilt: angle.describe('It looks higher: its pitch.'),
  roll: angle.describe('It is turned about its axis, with its left side up.'),
  focalLength: deviation.describe('Both focal lengths are longer by this share.'),
  principalPoint: z.object({ u: z.number(), v: z.number() }).describe('Pixels to the right, and down.'),
  k1: z.number().min(-1).max(1).describe('This is added to its radial distortion.'),
  latency: deviation.describe('Its frames take longer to arrive, by this share.'),
};

export type CameraSpec = SpecFrom<'camera', typeof cameraFields>;

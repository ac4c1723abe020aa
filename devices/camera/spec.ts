import { z } from 'zod';
import type { SpecFrom } from '../../core/contracts/define-device.ts';
import { share } from '../../core/values/fields.ts';
import { angle, duration, length } from '../../core/values/quantities.ts';
import { position } from '../../core/world/appearance.ts';

const MOST_PIXELS_ACROSS = 8192;
const pixels = z.int().positive().max(MOST_PIXELS_ACROSS);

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
  period: duration.positive().describe('The time between two frames.'),
  latency: duration.default(0).describe('How long after it is taken a frame arrives.'),
  noise: z.number().min(0).max(255).default(0).describe('The standard deviation of each channel, out of 255.'),
  depthRange: length.positive().optional().describe('With this, it also gives the depth of each pixel, up to so far.'),
  depthNoise: share.default(0).describe('The standard deviation of a depth, as a share of it.'),
  yawError: angle.nonnegative().default(0).describe('It is mounted up to this far off, drawn once a trial.'),
};

export type CameraSpec = SpecFrom<'camera', typeof cameraFields>;

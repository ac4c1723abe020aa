import { z } from 'zod';
import type { DeviceDeclaration } from '../core/contracts/define-driver.ts';
import type { Values } from '../core/values/ports.ts';
import { angle, duration } from '../core/values/quantities.ts';
import { cameraFields } from '../devices/camera/spec.ts';

/** The focal length, in widths of the picture, of a lens that sees 60 degrees across. */
export const USUAL_FOCAL_LENGTH = 0.866;
const OPTICS = ['focalLength', 'verticalFocalLength', 'principalPoint', 'distortion'] as const;

const { verticalFocalLength, principalPoint, distortion, pan, arm } = cameraFields;

/**
 * The settings by which a rig states a real camera's optics and mounting, as a model does a simulated one's.
 *
 * @example
 * const settings = { ...cameraSettings, url: z.string() };
 */
export const cameraSettings = {
  cameraInfo: z.string().optional().describe('The path of a ROS camera calibration file, which gives all its optics.'),
  focalLength: z.number().positive().optional().describe('In pixels: fx. By default, that of a view 60 deg wide.'),
  ...{ verticalFocalLength, principalPoint, distortion },
  at: cameraFields.at.optional().describe('Where its lens is.'),
  facing: angle.optional().describe('How far to the left of straight ahead it looks.'),
  tilt: angle.optional().describe('How far above the horizon it looks.'),
  ...{ pan, arm },
  latency: duration.optional().describe('How long after it is taken a frame arrives.'),
};

/**
 * Declares a driver's camera from its `cameraSettings`, the size of its pictures and the seconds between two.
 *
 * @example
 * devices: (settings) => ({ camera: cameraOf({ ...settings, width: 640, height: 480, period: 0.1 }) })
 */
export function cameraOf(
  settings: Values<typeof cameraSettings> & Readonly<Record<'width' | 'height' | 'period', number>>,
): DeviceDeclaration {
  const stated = settings.cameraInfo !== undefined && OPTICS.find((key) => settings[key] !== undefined);
  if (stated) throw new Error(`"cameraInfo" gives the "${stated}" too. Remove one of them.`);
  const { width, height, period } = settings;
  const given = Object.entries(settings).filter(([key, value]) => key in cameraSettings && value !== undefined);
  const usual = { focalLength: USUAL_FOCAL_LENGTH * width, at: { x: 0, y: 0, z: 0 }, facing: 0, tilt: 0, latency: 0 };
  return { kind: 'camera', spec: { kind: 'camera', width, height, period, ...usual, ...Object.fromEntries(given) } };
}

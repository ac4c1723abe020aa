// What skills need of a camera, for their `check`. A user's driver may declare any part of a spec.
import type { Sensors } from '../core/index.ts';

interface Known {
  readonly camera: { readonly spec: Partial<Sensors['camera']['spec']> };
}

const MEASURED_BY = ['width', 'height', 'focalLength', 'at', 'period'] as const;

/** For a skill that measures distances and bearings in the picture. */
export function requireCalibratedCamera({ camera }: Known): void {
  const lacking = MEASURED_BY.filter((key) => camera.spec[key] === undefined);
  if (lacking.length > 0)
    throw new Error(`its camera's spec lacks ${lacking.join(', ')}. Have the driver declare it with cameraOf`);
}

export function requirePanCamera({ camera }: Known): void {
  requireCalibratedCamera({ camera });
  if (camera.spec.pan === undefined)
    throw new Error('its camera is not on a servo. Name one as the "pan" of the camera');
}

export function requireArmCamera({ camera }: Known): void {
  requireCalibratedCamera({ camera });
  if (camera.spec.arm === undefined)
    throw new Error('its camera is not on an arm. Name one as the "arm" of the camera');
}

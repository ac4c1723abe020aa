import { map, type Observable, scan } from 'rxjs';
import { motionBetween, supposedMotion, trueMotion } from '../../algorithms/calibration/wheel-geometry.ts';
import { leverOf } from '../../algorithms/control/motion-profile.ts';
import { advance } from '../../algorithms/geometry/pose.ts';
import type { Actuator, Device } from '../../core/contracts/device.ts';
import { mapValues } from '../../core/values/plain-data.ts';
import type { Pose, Twist } from '../../core/values/pose.ts';
import type { BaseSpec } from '../../devices/specs.ts';
import type { BaseCalibration } from '../../language/rig/format.ts';

type Devices = Record<string, Device>;

/** A robot's real devices, with its base's commands and its odometry corrected. So no driver need know of calibration. */
export function calibrated(devices: Devices, calibration: BaseCalibration | undefined): Devices {
  const base = Object.values(devices).find(({ kind }) => kind === 'base');
  if (!calibration || !base?.actuator) return devices;
  const [own, driven] = [base.spec as BaseSpec, base.actuator];
  const { leftWheel: left, rightWheel: right, track = own.track, deadBand } = calibration;
  const [lever, geometry] = [leverOf(own), { left, right, track: track / own.track }];

  const spec = {
    ...own,
    track,
    topSpeed: own.topSpeed * Math.min(left, right),
    ...(deadBand !== undefined && { deadBand }),
  };
  const actuator: Actuator<Twist> = {
    command: ({ forward = 0, sideways = 0, turn = 0 }) =>
      driven.command(supposedMotion({ forward, sideways, turn }, lever, geometry)),
    stop: (cause) => driven.stop(cause),
  };
  const corrected = (samples$: Observable<Pose>): Observable<Pose> =>
    samples$.pipe(
      map((counted) => ({ counted, pose: counted })),
      scan((last, { counted }) => {
        const motion = trueMotion(motionBetween(last.counted, counted), lever, geometry);
        return { counted, pose: advance(last.pose, motion, 1) };
      }),
      map(({ counted, pose }) => ({ ...counted, ...pose })),
    );
  return mapValues(devices, (device) => {
    if (device === base) return { ...base, spec, actuator };
    const { kind, samples$ } = device;
    return kind === 'odometry' && samples$ ? { ...device, samples$: corrected(samples$ as Observable<Pose>) } : device;
  });
}

import { z } from 'zod';
import { wrapAngle } from '../algorithms/geometry/angles.ts';
import { anglesOf, quaternionOf, rotate } from '../algorithms/geometry/rotation.ts';
import { angle, duration } from '../core/values/quantities.ts';
import type { Attitude } from '../core/values/samples.ts';
import { type WitFrame, witDecoder } from '../protocols/witmotion.ts';
import { defineSerialDriver } from './serial/define-serial-driver.ts';

const NO_ANGLES = "It sends no angles, or no angular velocity. Switch both on in WitMotion's software.";

export const witmotion = defineSerialDriver({
  name: 'witmotion',
  summary: "An IMU that speaks WitMotion's standard protocol, such as a WT901, a JY901 or an HWT905.",
  baud: 9600,
  settings: {
    facing: angle.default(0).describe('How far to the left of straight ahead its x axis points.'),
    upsideDown: z.boolean().default(false).describe('Whether its z axis points down.'),
    staleAfter: duration.positive().default('1 s').describe('It fails after this long without angles.'),
  },
  devices: ({ staleAfter }) => ({ imu: { kind: 'imu', stale: { after: staleAfter, reason: NO_ANGLES } } }),
  talk({ settings: { facing, upsideDown }, line, publish }) {
    const mounting = quaternionOf({ heading: facing, roll: upsideDown ? Math.PI : 0 });
    let decode = witDecoder();
    let previous: WitFrame | undefined;
    /** The sensor's yaw at a heading of zero. A replugged sensor may count from anywhere, so it is taken anew. */
    let zero: number | undefined;
    let heading = 0;

    return {
      connected() {
        [decode, previous, zero] = [witDecoder(), undefined, undefined];
      },
      receive(bytes) {
        for (const frame of decode(bytes)) {
          line.alive();
          // The two are sent in this order. Noise may pass one short checksum, but hardly two.
          if (frame.type === 'angles' && previous?.type === 'rates') {
            const sensor = quaternionOf({ roll: frame.x, pitch: frame.y, heading: frame.z });
            const { roll, pitch, heading: yaw } = anglesOf(sensor.mul(mounting.conjugate()));
            zero ??= yaw - heading;
            heading = wrapAngle(yaw - zero);
            publish('imu', { roll, pitch, heading, turnRate: rotate(mounting, previous).z } satisfies Attitude);
          }
          previous = frame;
        }
      },
    };
  },
});

import type { Kind } from './values/units.ts';

type Fields = Readonly<Record<string, Kind | null>>;

const POSE: Fields = { x: 'length', y: 'length', heading: 'angle' };

/** The fields of each standard sensor's samples and what they measure, for checking conditions. `null`: no unit. */
export const SAMPLE_FIELDS: ReadonlyMap<string, Fields> = new Map(
  Object.entries<Fields>({
    odometry: POSE,
    pose: POSE,
    tracker: { ...POSE, z: 'length', roll: 'angle', pitch: 'angle' },
    route: POSE,
    imu: { roll: 'angle', pitch: 'angle', heading: 'angle', turnRate: 'angular speed' },
    lift: { height: 'length', moving: null },
    gripper: { closed: null, holding: null },
    arm: {
      azimuth: 'angle',
      reach: 'length',
      height: 'length',
      pitch: 'angle',
      suction: null,
      moving: null,
      contact: null,
    },
    battery: { level: 'ratio', charging: null },
    obstacles: { obstacles: null },
    input: { value: null },
    // Latitudes, longitudes and compass headings are plain numbers of degrees.
    gps: {
      latitude: null,
      longitude: null,
      altitude: 'length',
      speed: 'speed',
      course: null,
      satellites: null,
      dilution: null,
      utc: null,
    },
    location: { latitude: null, longitude: null, heading: null, age: 'duration' },
    ground: { kind: null, tilt: 'angle', spread: null },
    blockage: { straining: null, blocked: null },
    current: { current: 'current' },
    shaper: { shape: null, moving: null },
    compass: { heading: null, reference: null },
    laser: { ranges: null, firstAngle: 'angle', angleStep: 'angle', minRange: 'length', maxRange: 'length' },
  }),
);

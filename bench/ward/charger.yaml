# One docking from a seeded start in sight or out of sight of the tag, and then an undocking.
version: 1
params:
  backward: false
  camera: 0 deg # 180 deg looks astern
  lens: 20 cm
  docked: 180 deg # 0 deg for a backward docking
  x: { between: [1 m, 2 m] }
  y: { between: [-50 cm, 50 cm] }
  heading: { between: [-180 deg, 180 deg] }
  askew: { between: [179 deg, 181 deg] }
world:
  walls: [{ through: [{ x: -5 cm, y: -3 }, { x: -5 cm, y: 3 }] }]
  tags: [{ id: 7, size: 12 cm, at: { x: 1 cm, z: 40 cm }, facing: $(askew - 180 deg) }]
  light: { dimmest: 0.6, brightest: 1.2 }
  chargers: [{ at: { x: 40 cm, y: 0, heading: $docked }, radius: 2 cm, headingTolerance: 3 deg, fillsIn: 2 min }]
model:
  size: { length: 50 cm, width: 40 cm, height: 60 cm }
  devices:
    base:
      kind: base
      track: 34 cm
      topSpeed: 1 m/s
      gainError: 0.5 %
      noise: 5 %
      lag: 0.1 s
      errors:
        deadBand: { between: [0 cm/s, 1.5 cm/s] }
        gain: { within: 2 % }
        reverseGain: { within: 1 % }
        speed: { between: [-15 %, 10 %] }
        track: { between: [0 %, 30 %] }
        lag: { between: [-50 %, 100 %] }
        lagMismatch: { within: 20 % }
    odometry: { kind: odometry, radiusError: 1 %, slip: 2 %, period: 50 ms }
    laser:
      {
        kind: laser,
        at: { x: 20 cm, z: 25 cm },
        sweep: 270 deg,
        step: 1 deg,
        maxRange: 8 m,
        noise: 1 cm,
        dropouts: 1 %,
      }
    camera:
      kind: camera
      at: { x: $lens, z: 40 cm }
      facing: $camera
      width: 320
      height: 240
      focalLength: 280
      period: 0.2 s
      latency: 0.2 s # one frame
      noise: 4
      yawError: 1 deg
      errors:
        roll: { within: 2 deg }
        tilt: { within: 2 deg }
        at: { y: { within: 2 mm } }
        focalLength: { within: 3 % }
        principalPoint: { within: 8 }
        k1: { between: [-0.1, 0] }
        latency: { within: 30 % }
    battery: { kind: battery, idleLife: 4 h, drivingLife: 15 min }
start: { x: $x, y: $y, heading: $heading }
services: [find-tags: { size: 12 cm, ids: [7], standby: true }]
do:
  - dock-on-charger: { tag: 7, distance: 39 cm, backward: $backward }
  - undock-from-charger: { backward: $backward }

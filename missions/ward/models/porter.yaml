# Its wheels and camera have the hidden errors of the tracked scout's.
version: 1
name: porter
size: { length: 50 cm, width: 40 cm, height: 60 cm }
colour: white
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
    { kind: laser, at: { x: 20 cm, z: 25 cm }, sweep: 270 deg, step: 1 deg, maxRange: 8 m, noise: 1 cm, dropouts: 1 % }
  camera:
    kind: camera
    at: { x: 20 cm, z: 40 cm }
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
  battery: { kind: battery, idleLife: 2 h, drivingLife: 165 s } # about 165 m, or four jobs
  latch: { kind: parcel-latch }

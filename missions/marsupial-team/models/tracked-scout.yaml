# The child. It has no encoders, and steers by sight alone.
version: 1
name: tracked-scout
size: { length: 18 cm, width: 17 cm, height: 16 cm }
colour: "#505050"
deck: { length: 14 cm, height: 14 cm } # behind its camera, so that a flat load fits in a bay with it

devices:
  base:
    kind: base
    track: 15 cm
    topSpeed: 0.5 m/s
    gainError: 0.5 %
    noise: 5 %
    lag: 0.1 s
    errors:
      deadBand: { between: [0 cm/s, 1.5 cm/s] }
      gain: { within: 2 % }
      reverseGain: { within: 1 % }
      platformGain: { within: 0.5 % }
      speed: { between: [-15 %, 10 %] }
      track: { between: [0 %, 30 %] }
      lag: { between: [-50 %, 100 %] }
      lagMismatch: { within: 20 % }
  pan: { kind: servo, min: -90 deg, max: 90 deg, speed: 300 deg/s }
  camera:
    kind: camera
    at: { x: 8 cm, z: 15 cm }
    pan: pan
    tilt: 15 deg
    width: 640
    height: 480
    focalLength: 679 # 61 deg across the diagonal
    period: 130 ms
    latency: 130 ms # one frame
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

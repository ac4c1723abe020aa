# A robot that looks over the ground ahead from a mast, and follows the item "box". It is not rigid, so it never slips.
version: 1
name: watcher
size: { length: 40 cm, width: 36 cm, height: 30 cm }
colour: yellow
devices:
  base: { kind: base, track: 32 cm, topSpeed: 0.2 m/s, gainError: 1 %, noise: 3 %, lag: 0.1 s }
  pose: { kind: pose, positionNoise: 1 cm, headingNoise: 0.5 deg, period: 100 ms }
  imu: { kind: imu, tiltNoise: 0.3 deg, period: 100 ms }
  # A stand-in for sight: the true pose, with noise. The service track-box replaces it.
  tracker: { kind: tracker, target: box, positionNoise: 1 cm, angleNoise: 1 deg, period: 100 ms }
  camera:
    kind: camera
    at: { x: 10 cm, z: 1 m }
    tilt: -5 deg
    width: 320
    height: 240
    focalLength: 160 # 90 deg across
    period: 0.5 s
    noise: 4
    depthRange: 10 m
    depthNoise: 1 %
    errors: &errors
      at: { within: 5 mm }
      facing: { within: 1 deg }
      tilt: { within: 1 deg }
      roll: { within: 1 deg }
      focalLength: { within: 1 % }
      principalPoint: { within: 2 }
      latency: { within: 30 % }
  rear-camera:
    kind: camera
    at: { x: 5 cm, z: 70 cm }
    facing: 180 deg
    tilt: -12 deg
    width: 400
    height: 240
    focalLength: 140 # 110 deg across
    period: 0.5 s
    latency: 0.1 s
    noise: 4
    errors: *errors

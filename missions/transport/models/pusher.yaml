# A robot that pushes the item "box". Its grip is enough for half of that load on a hill, and not for all of it on the flat.
version: 1
name: pusher
size: { length: 50 cm, width: 60 cm, height: 30 cm }
colour: blue
rigid: { mass: 17.3 kg, friction: 1.4, sideFriction: 0.8 }
devices:
  base: { kind: base, track: 50 cm, topSpeed: 0.2 m/s, gainError: 1 %, noise: 3 %, lag: 0.1 s }
  camera: # on a mast at its back, so that it has the box's tags in view while it touches the box
    kind: camera
    at: { x: -20 cm, z: 70 cm }
    tilt: -12 deg
    width: 320
    height: 240
    focalLength: 160 # 90 deg across
    period: 0.5 s
    latency: 0.1 s
    noise: 4
    errors:
      at: { within: 5 mm }
      facing: { within: 1 deg }
      tilt: { within: 1 deg }
      roll: { within: 1 deg }
      focalLength: { within: 1 % }
      principalPoint: { within: 2 }
      latency: { within: 30 % }
  # A stand-in for sight: the true pose, with noise. The service track-box replaces it.
  tracker: { kind: tracker, target: box, positionNoise: 1 cm, angleNoise: 1 deg, period: 50 ms }

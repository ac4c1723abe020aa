# The wheeled child. It rides on its mother's platform, not in a bay.
version: 1
name: wheeled-manipulator
size: { length: 23 cm, width: 22 cm, height: 25 cm }
colour: "#5a5a5a"

bays:
  recess: { level: 5 cm, width: 21 cm, depth: 6.5 cm, height: 20 cm }

markers:
  # The strips by which its mother guides it: three sides of a boss 6 cm square, which stands in the recess.
  - at: { x: 11.5 cm, z: 8 cm }
    width: 6 cm
    height: 4 cm
    colours: [[red], [green]]
    errors: &askew
      roll: { within: 1 deg }
      lean: { within: 1 deg }
      facing: { within: 1 deg }
      sideways: { within: 2 mm }
  - at: { x: 8.5 cm, y: 3 cm, z: 8 cm }
    facing: 90 deg
    width: 6 cm
    height: 4 cm
    colours: [[green], [red]]
    errors: *askew
  - at: { x: 8.5 cm, y: -3 cm, z: 8 cm }
    facing: -90 deg
    width: 6 cm
    height: 4 cm
    colours: [[green], [red]]
    errors: *askew
  # On its tail, for a follower: a red rectangle of 5.6 x 3.7 cm, a little above a scout's camera.
  - at: { x: -11.5 cm, z: 17.5 cm }
    facing: 180 deg
    width: 16.8 cm
    height: 11.1 cm
    colours:
      - [blue, green, blue]
      - [green, red, green]
      - [blue, green, blue]
    errors: *askew

devices:
  base:
    kind: base
    track: 21 cm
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
  odometry: { kind: odometry, radiusError: 1 %, slip: 2 % }
  laser: { kind: laser, at: { x: 9 cm, z: 12 cm }, noise: 1 cm, dropouts: 1 % }
  arm: { kind: arm, at: { x: -4 cm, z: 15 cm }, jointError: 0.5 deg }
  camera:
    kind: camera
    arm: arm
    at: { x: -3 cm, z: 5 cm } # beside the wrist, inward of the cup
    tilt: -90 deg
    width: 640
    height: 480
    focalLength: 679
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

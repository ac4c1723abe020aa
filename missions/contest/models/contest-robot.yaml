# A competition robot, under the nominal conditions. Its sensors need a world with a step of 5 ms.
version: 1
name: contest-robot
size: { length: 44 cm, width: 44 cm, height: 30 cm } # blocks are stacked on its top
colour: red

devices:
  base:
    kind: base
    track: 40 cm
    topSpeed: 3.2 m/s # of a wheel: the outer one's, when the robot keeps 3 m/s on a radius of 3 m
    topAcceleration: 4 m/s^2
    lag: 50 ms
  imu: { kind: imu, drift: 0.001 deg/s, headingNoise: 0.02 deg, period: 5 ms, errors: { scale: 0.2 % } }
  odometry:
    kind: odometry
    period: 5 ms
    passive: { atSpeed: 3 m/s, scaleError: 0.5 %, sidewaysSlip: 0.3 %, creep: 0.24 %, noise: 1 mm }
  floor:
    kind: floor
    sensors: # a triangle of side 50 mm about the centre
      front: { x: 28.87 mm }
      left: { x: -14.43 mm, y: 25 mm }
      right: { x: -14.43 mm, y: -25 mm }
    errors: { offset: 3 mm, missedLines: 1 %, falseLines: 0.05 } # one false line in 20 m
  camera:
    kind: camera
    at: { x: 15 cm, z: 90 cm } # on a mast
    tilt: -33 deg
    width: 320
    height: 240
    focalLength: 240
    period: 33.333 ms
    latency: 33.333 ms # one frame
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
  # The two stages of the lift. Their platforms are carriages on each side of the jaws.
  lower: { kind: lift, speed: 0.6 m/s, travel: 55 cm, platform: { x: 18 cm, y: 18 cm, length: 4 cm, width: 4 cm } }
  upper: { kind: lift, speed: 0.6 m/s, travel: 55 cm, platform: { x: 18 cm, y: -18 cm, length: 4 cm, width: 4 cm } }
  flipper: { kind: servo, min: 0 deg, max: 180 deg, speed: 240 deg/s }
  gripper:
    kind: gripper
    at: { x: 42 cm, z: 8 cm }
    lifts: [lower, upper]
    flip: { servo: flipper, arm: 24 cm }

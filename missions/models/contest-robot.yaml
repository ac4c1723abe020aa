# A competition robot, under the nominal conditions. Its sensors need a world with a step of 5 ms.
version: 1
name: contest-robot
size: { length: 44 cm, width: 44 cm, height: 60 cm }
colour: red

devices:
  base:
    kind: base
    track: 40 cm
    topSpeed: 3.2 m/s # of a wheel: the outer one's, when the robot keeps 3 m/s on a radius of 3 m
    topAcceleration: 4 m/s^2
    lag: 50 ms
  imu: { kind: imu, drift: 0.001 deg/s, headingNoise: 0.02 deg, period: 5 ms }
  odometry:
    kind: odometry
    period: 5 ms
    passive: { atSpeed: 3 m/s, scaleError: 0.5 %, sidewaysSlip: 0.3 %, creep: 0.24 %, noise: 1 mm }
  floor:
    kind: floor
    period: 5 ms
    sensors: # a triangle of side 50 mm about the centre
      front: { x: 28.87 mm }
      left: { x: -14.43 mm, y: 25 mm }
      right: { x: -14.43 mm, y: -25 mm }

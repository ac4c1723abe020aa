# A plain two-wheeled robot to start from.
version: 1
name: rover
size: { length: 30 cm, width: 26 cm, height: 20 cm }
colour: blue

devices:
  base:
    kind: base
    wheels: differential
    track: 22 cm
    topSpeed: 0.6 m/s
    topTurnRate: 180 deg/s
    gainError: 0.5 %
    noise: 5 %
    lag: 0.1 s
  odometry: { kind: odometry, radiusError: 1 %, slip: 2 % }
  pose: { kind: pose, positionNoise: 5 mm, headingNoise: 0.5 deg }
  switches:
    kind: switches
    switches:
      bumper: { at: { x: 15 cm, z: 2 cm }, size: { length: 1 cm, width: 26 cm, height: 5 cm } }
  battery: { kind: battery, idleLife: 4 h, drivingLife: 20 min }
  lamp: { kind: output }
  button: { kind: input }

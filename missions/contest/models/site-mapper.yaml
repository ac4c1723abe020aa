# A robot with encoders and an all-round lidar, in place of Tièche and Hügli's Nomad 200.
version: 1
name: site-mapper
size: { length: 34 cm, width: 34 cm, height: 20 cm }
colour: orange

devices:
  base: { kind: base, track: 30 cm, topSpeed: 0.8 m/s, topTurnRate: 180 deg/s, gainError: 0.5 %, lag: 0.1 s }
  odometry: { kind: odometry, radiusError: 0.3 %, slip: 5 %, period: 40 ms }
  laser:
    kind: laser
    at: { z: 25 cm }
    sweep: 360 deg
    step: 1 deg
    minRange: 15 cm
    maxRange: 12 m
    noise: 1 cm
    dropouts: 1 %
    period: 200 ms

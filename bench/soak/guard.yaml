version: 1
name: guard
size: { length: 30 cm, width: 26 cm, height: 20 cm }
devices:
  base: { kind: base, track: 22 cm, topSpeed: 0.6 m/s, noise: 5 %, lag: 0.1 s }
  pose: { kind: pose, positionNoise: 5 mm, headingNoise: 0.5 deg, period: 200 ms }
  battery: { kind: battery, idleLife: 4 h, drivingLife: 20 min, period: 1 s }

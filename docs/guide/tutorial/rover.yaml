version: 1
name: courier
size: { length: 40 cm, width: 30 cm, height: 25 cm }
devices:
  base: { kind: base, track: 26 cm, topSpeed: 0.7 m/s, noise: 3 %, lag: 0.1 s }
  pose: { kind: pose, positionNoise: 5 mm, headingNoise: 0.5 deg }
  battery: { kind: battery, level: 35 %, idleLife: 2 h, drivingLife: 90 s }
  hatch: { kind: output }

# yaml-language-server: $schema=node_modules/marsupial-robotics/schemas/model.json
version: 1
name: my-rover
size: { length: 30 cm, width: 26 cm, height: 20 cm }
devices:
  base: { kind: base, track: 22 cm, topSpeed: 0.6 m/s, noise: 3 %, lag: 0.1 s }
  odometry: { kind: odometry, slip: 2 % }
  pose: { kind: pose, positionNoise: 5 mm, headingNoise: 0.5 deg }
  lamp: { kind: output }

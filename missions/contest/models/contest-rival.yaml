# An opponent that only gets in the way. It is told its pose, and has no eyes.
version: 1
name: contest-rival
size: { length: 44 cm, width: 44 cm, height: 60 cm }
colour: "#202860"

devices:
  base: { kind: base, track: 40 cm, topSpeed: 2 m/s, topAcceleration: 4 m/s^2, lag: 50 ms }
  pose: { kind: pose, positionNoise: 2 mm, headingNoise: 0.1 deg, period: 40 ms }

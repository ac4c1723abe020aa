version: 1
name: flag
summary: Finds a red flag and drives up to it. The sensor and the skill are written in Python.
use: skills.py
params:
  heading: { between: [-180 deg, 180 deg] }
  gap: 60 cm

world:
  walls:
    - through: [{ x: 2.55, y: 2 }, { x: -1.5, y: 2 }, { x: -1.5, y: -2 }, { x: 2.55, y: -2 }]
      closed: true
      colour: white
  patches:
    - { at: { x: 2.5, y: 0.5, z: 0.2 }, facing: 180 deg, width: 30 cm, height: 30 cm, colours: [[red]] }

robots:
  robot:
    start: { heading: $heading }
    model:
      size: { length: 30 cm, width: 26 cm, height: 20 cm }
      colour: blue
      devices:
        base: { kind: base, track: 22 cm, topSpeed: 0.6 m/s, noise: 5 %, lag: 0.1 s }
        camera:
          { kind: camera, at: { x: 15 cm, z: 20 cm }, width: 96, height: 54, focalLength: 80, period: 0.1 s, noise: 4 }
    services:
      - find-flag: 30 cm
    do:
      - { approach-flag: $gap, into: range, timeout: 60 s }
      - log: The flag is $(round(range * 100)) cm away

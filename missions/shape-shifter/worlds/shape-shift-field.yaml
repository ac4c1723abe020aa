# 95 m due east, over ground that calls for each of the nine rules, with a minute without GPS.
# It needs the params "goal" and "bumps".
version: 1
name: shape-shift-field
referee: { kind: destination, robot: robot, goal: $goal, within: 5 m }
earth:
  origin: 41°45.6915'N 123°26.5195'E
  declination: -8 deg
  gpsGaps: [{ at: 100 s, lasting: 60 s }]
terrain:
  features:
    - { kind: rough, at: { x: 8 m, y: 0 }, length: 6 m, width: 30 m, height: 11 cm, seed: $bumps } # rules 2 and 1
    - { kind: step, at: { x: 19 m, y: 0 }, length: 2 m, width: 30 m, height: 25 cm } # 3 and 4
    - { kind: ramp, at: { x: 30 m, y: 0 }, length: 1 m, width: 30 m, height: 35 cm, slope: 7 deg } # 6
    - { kind: ramp, at: { x: 39 m, y: 0 }, length: 1 m, width: 30 m, height: 70 cm, slope: 14 deg } # 7
    - { kind: ramp, at: { x: 48 m, y: 0 }, length: 1 m, width: 30 m, height: 1.2 m, slope: 24 deg } # 8
    - { kind: ramp, at: { x: 60 m, y: 0 }, length: 50 cm, width: 12 m, height: 1 m, slope: 40 deg } # 9
    - { kind: step, at: { x: 76 m, y: 3 m }, length: 50 cm, width: 14 m, height: 60 cm } # 3, 4 and 5

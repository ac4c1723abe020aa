version: 1
name: square
summary: Drives four sides and four left turns by odometry. It needs only a base, so it is a first test of any rig.
params:
  side: 1 m
robots:
  robot:
    model: rover
    do:
      repeat: 4
      sequence:
        - drive: $side
        - turn: 90 deg

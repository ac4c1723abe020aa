# The docking room, in which "mother" steers "manipulator" onto her platform. It needs the param "drag".
version: 1
name: guided-docking
extends: docking
referee: { kind: bays, carrier: mother, children: { manipulator: lift } }

script:
  - if: $drag
    when: { robot: manipulator, near: mother, within: 70 cm, covered: 50 % }
    scatter:
      robot: manipulator
      around: mother
      toward: 0 deg
      spread: 20 deg
      nearest: 0.925 m
      farthest: 1.825 m
      atLeast: 30 cm
      turn: 180 deg
    metric: drags

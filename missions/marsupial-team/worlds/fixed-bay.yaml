# The docking room, for a mother who cannot turn. It needs the param "drag".
version: 1
name: fixed-bay
extends: docking
referee: { kind: bays, carrier: mother, children: { scout: bay } }

script:
  - if: $drag
    when: { robot: scout, near: mother, within: 70 cm, covered: 33 % }
    scatter:
      robot: scout
      around: mother
      toward: 0 deg
      spread: 45 deg
      nearest: 1.2 m
      farthest: 2.6 m
      atLeast: 50 cm
      turn: 180 deg
    metric: drags

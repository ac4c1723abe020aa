version: 1
name: dock-two
summary: Two scouts dock in a mother who cannot turn, one from each side, at levels 1 and 2.
params:
  leftDistance: { between: [0.5 m, 2.6 m] } # each starts this far, plus 0.325 m, from the mother's centre
  rightDistance: { between: [0.5 m, 2.6 m] }
  leftBearing: { between: [-45 deg, -25 deg] } # left and right as a scout sees the entrance
  rightBearing: { between: [25 deg, 45 deg] }
  leftHeading: { between: [-180 deg, 180 deg] }
  rightHeading: { between: [-180 deg, 180 deg] }
world:
  extends: docking
  referee: { kind: bays, carrier: mother, children: { left: bay-1, right: bay-2 } }
  script: []
timeout: 10 min
robots:
  mother:
    model: team-carrier
    do:
      - stowing-mother: { child: left, bay: bay-1 }
      - stowing-mother: { child: right, bay: bay-2 }
  left:
    model: tracked-scout
    start:
      x: $((leftDistance + 0.325 m) * cos(leftBearing))
      y: $((leftDistance + 0.325 m) * sin(leftBearing))
      heading: $leftHeading
    do: { fixed-bay-child: { mother: mother } }
  right:
    model: tracked-scout
    start:
      x: $((rightDistance + 0.325 m) * cos(rightBearing))
      y: $((rightDistance + 0.325 m) * sin(rightBearing))
      heading: $rightHeading
    do: { fixed-bay-child: { mother: mother } }
invariants:
  the platform never moves while the left scout straddles it: not (mother.move-lift and (left.boarding or left.entering or left.stopping))
  the platform never moves while the right scout straddles it: not (mother.move-lift and (right.boarding or right.entering or right.stopping))
goals:
  both can always still dock: {}

version: 1
name: serve-bays
summary: The mother releases her three children and stows them again, serving the bays in an order drawn from the seed.
params:
  firstOut: { oneOf: [left, right] }
  firstIn: { oneOf: [left, right] }
  leftBay: { oneOf: [bay-1, bay-2] } # where the scout "left" is stowed. It starts in bay-1
  rightBay: "$(leftBay == 'bay-1' ? 'bay-2' : 'bay-1')"
world: bays
timeout: 15 min
subtrees:
  outing:
    params: { side }
    do:
      - releasing-child: { mother: mother, leaveTo: -50 cm }
      - move: { turn: $(side * 60 deg/s), for: 1 s }
      - move: { forward: -0.2 m/s, for: 3 s }
      - fixed-bay-child: { mother: mother }
robots:
  mother:
    model: team-carrier
    do:
      - unloading-mother: { child: manipulator }
      - if: firstOut == 'left'
        then: [releasing-mother: { child: left, bay: bay-1 }, releasing-mother: { child: right, bay: bay-2 }]
        else: [releasing-mother: { child: right, bay: bay-2 }, releasing-mother: { child: left, bay: bay-1 }]
      - if: firstIn == 'left'
        then: [stowing-mother: { child: left, bay: $leftBay }, stowing-mother: { child: right, bay: $rightBay }]
        else: [stowing-mother: { child: right, bay: $rightBay }, stowing-mother: { child: left, bay: $leftBay }]
      - guiding-mother: { child: manipulator }
  left: { model: tracked-scout, start: mother.bay-1, do: { outing: 1 } }
  right: { model: tracked-scout, start: mother.bay-2, do: { outing: -1 } }
  manipulator:
    model: wheeled-manipulator
    start: mother.lift
    do:
      - unloading-child: { mother: mother, leaveTo: -1.3 m }
      - guided-child: { mother: mother }
invariants:
  the platform never moves while the left scout straddles it: not (mother.move-lift and (left.emerging or left.leaving or left.boarding or left.entering or left.stopping))
  the platform never moves while the right scout straddles it: not (mother.move-lift and (right.emerging or right.leaving or right.boarding or right.entering or right.stopping))
  the platform never moves while the manipulator straddles it: not (mother.move-lift and (manipulator.leaving or manipulator.boarding or manipulator.stopping))
goals:
  all can always still be stowed: {}

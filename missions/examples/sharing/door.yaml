# For `marsupial verify`: two robots want a door, in which a third starts and may die. Any of them may be cut off.
version: 1
include: protocol.yaml
subtrees:
  use-door:
    - claim: { requests: [{ ticket: first, things: [door] }] }
    - await-grant
    - { wait: 1 s, name: inside }
    - claim
robots:
  desk:
    do: { machine: share-things, with: { capacities: { door: 1 }, robots: { left: [], right: [], stray: [door] } } }
  left: { do: { subtree: use-door, name: busy } }
  right: { do: { subtree: use-door, name: busy } }
  stray:
    model: rover
    do:
      fallback:
        - [{ drive: 1 m, name: leaving }, claim]
        - [{ wait: 1 min, name: dead }, { send: has-left, to: desk, data: { robot: stray }, confirmed: true }]
invariants:
  one robot is in the door: not (left.inside and right.inside)
  a robot keeps others out until it has left: not ((stray.leaving or stray.dead) and (left.inside or right.inside))
home: not (left.busy or right.busy)

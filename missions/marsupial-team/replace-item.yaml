version: 1
name: replace-item
summary: Two children leave their mother, swap an old item on a bench for a new one, bring the old one home, and are stowed.
params:
  # Where the old item lies. The robots know only the middle of each range.
  itemX: { between: [2.92 m, 2.96 m] }
  itemY: { between: [1.29 m, 1.33 m] }
  itemMass: 120 g
  pace: 15 cm/s
world: worlds/workshop.yaml
robots:
  mother:
    model: team-carrier
    do:
      timeout: 10 min
      sequence:
        - unloading-mother: manipulator
        - receive: platform-free
        - releasing-mother: { child: scout, bay: bay-1 }
        - receive: home
        - stowing-mother: { child: scout, bay: bay-1 }
        - { send: your-turn, to: manipulator, confirmed: true }
        - receive: at-the-door
        - guiding-mother: manipulator

  manipulator:
    model: wheeled-manipulator
    start: mother.lift
    services: [laser-localisation: { start: { x: 45 cm, y: 0, heading: 180 deg } }]
    do:
      timeout: 10 min
      sequence:
        - unloading-child: mother
        - go-to: { to: muster, tolerance: 1 cm }
        - { send: platform-free, to: mother, confirmed: true }
        - lead-along: { from: muster, path: [line: 1.2 m, { arc: 90 deg, radius: 60 cm }, to: site] }
        - receive: alongside
        - { subtree: swap-items, name: swap }
        - { send: loaded, to: scout, confirmed: true }
        - lead-along: { from: site, path: [line: 60 cm, { arc: 180 deg, radius: 85 cm }, line: 2.1 m] }
        - go-to: lay-by
        - { send: home, to: mother, confirmed: true }
        - receive: your-turn
        - go-to: { to: { x: 1.2 m, y: 0, heading: 180 deg }, tolerance: 2 cm } # facing her platform
        - { send: at-the-door, to: mother, confirmed: true }
        - guided-child: mother

  scout:
    model: tracked-scout
    start: mother.bay-1
    do:
      timeout: 10 min
      sequence:
        - releasing-child: mother
        - find-leader
        - tag-along
        - come-alongside
        - { send: alongside, to: manipulator, confirmed: true }
        - receive: loaded
        - tag-along
        - fixed-bay-child: mother

subtrees:
  lead-along:
    params: { from, path }
    do:
      - receive: ready
      - race: [lead: scout, follow-path: { from: $from, path: $path, pace: $pace }]
      - { send: arrived, to: scout, confirmed: true }
  tag-along:
    do:
      - { send: ready, to: manipulator, confirmed: true }
      - race: [receive: arrived, follow-leader: { leader: manipulator, pace: $(pace + 10 cm/s) }]
  swap-items:
    do:
      - { pick-up: { near: { azimuth: 60 deg, reach: 30 cm, height: 11.5 cm } }, into: place, name: take-old-item }
      - { set-down: { at: $place, turned: 25 deg }, into: aside, name: set-it-aside }
      - { pick-up: { near: { azimuth: 146 deg, reach: 27 cm, height: 15.5 cm } }, into: deck, name: take-new-item }
      - { set-down: $place, name: put-it-in-place }
      - { pick-up: { near: $aside }, name: take-old-item-again }
      - { set-down: $deck, name: load-the-scout }
      - fold-arm

assumptions:
  leading and following go on until they are halted:
    { never: [manipulator.lead.succeeds, scout.follow-leader.succeeds] }
invariants:
  the arm works only while both children stand still: not (manipulator.swap and (scout.follow-leader or scout.come-alongside))
  the lift stands while the scout leaves or enters its bay: not (mother.move-lift and scout.drive-blind)
  the mother guides only once the scout is in: not (mother.guide-child and (scout.drive-blind or scout.follow-leader))
goals:
  the whole team can always still finish: {}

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
timeout: 15 min
robots:
  mother:
    model: team-carrier
    do:
      - unloading-mother: manipulator
      - { meet: platform-free, among: [manipulator] }
      - releasing-mother: { child: scout, bay: bay-1 }
      - { meet: home, among: [scout, manipulator] }
      - stowing-mother: { child: scout, bay: bay-1 }
      - guiding-mother: manipulator

  manipulator:
    model: wheeled-manipulator
    start: mother.lift
    services: [laser-localisation: { start: platform }]
    do:
      - unloading-child: mother
      - go-to: { to: muster, tolerance: 1 cm }
      - { meet: platform-free, among: [mother] }
      - lead-along: { from: muster, path: [line: 1.2 m, { arc: 90 deg, radius: 60 cm }, to: site] }
      - { meet: alongside, among: [scout] }
      - { subtree: swap-items, name: swap }
      - lead-along: { from: site, path: [line: 60 cm, { arc: 180 deg, radius: 85 cm }, line: 2.1 m] }
      - go-to: lay-by
      - { meet: home, among: [mother, scout] }
      - { meet: scout-stowed, among: [scout] }
      - go-to: { to: doorstep, tolerance: 2 cm }
      - guided-child: mother

  scout:
    model: tracked-scout
    start: mother.bay-1
    do:
      - releasing-child: mother
      - { skill: find-leader, timeout: 30 s }
      - tag-along
      - come-alongside
      - { meet: alongside, among: [manipulator] }
      - tag-along
      - { meet: home, among: [mother, manipulator] }
      - fixed-bay-child: mother
      - { meet: scout-stowed, among: [manipulator] }

subtrees:
  lead-along:
    params: { from, path }
    do:
      - { meet: setting-off, among: [scout] }
      - race: [lead: scout, follow-path: { from: $from, path: $path, pace: $pace }]
      - { meet: arrived, among: [scout] }
  tag-along:
    do:
      - { meet: setting-off, among: [manipulator] }
      - race: [follow-leader: manipulator, { meet: arrived, among: [manipulator] }]
  swap-items:
    do:
      - { pick-up: { near: { azimuth: 60 deg, reach: 30 cm, height: 11.5 cm } }, into: place, name: take-old-item }
      - { set-down: { at: $place, turned: 25 deg }, into: aside, name: set-it-aside }
      - { pick-up: { near: { azimuth: 146 deg, reach: 27 cm, height: 15.5 cm } }, into: deck, name: take-new-item }
      - { set-down: $place, name: put-it-in-place }
      - { pick-up: { near: $aside }, name: take-old-item-again }
      - { set-down: $deck, name: load-the-scout }
      - fold-arm

invariants:
  the arm works only while both children stand still: not (manipulator.swap and (scout.follow-leader or scout.come-alongside))
  the lift stands while the scout leaves or enters its bay: not (mother.move-lift and scout.drive-blind)
  the mother guides only once the scout is in: not mother.guide-child or not (scout.fixed-bay-child or scout.follow-leader)
goals:
  the whole team can always still finish: {}

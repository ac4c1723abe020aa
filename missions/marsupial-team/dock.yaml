version: 1
name: dock
summary: A scout finds its mother by sight, lines up with her help, and drives into her bay.
params:
  distance: { between: [0.5 m, 2.6 m] } # from the scout's centre to the circle that the entrance turns on
  bearing: { between: [-180 deg, 180 deg] } # off the entrance normal
  heading: { between: [-180 deg, 180 deg] }
  drag: false # carry the scout off and turn it round, once, on its way in
  controller: filtered # or published
world: worlds/docking.yaml
timeout: 10 min
robots:
  mother: { model: carrier, do: { machine: docking-mother, with: { child: scout } } }
  scout:
    model: tracked-scout
    start:
      x: $((distance + 0.325 m) * cos(bearing))
      y: $((distance + 0.325 m) * sin(bearing))
      heading: $heading
    do: { machine: docking-child, with: { mother: mother, controller: $controller } }
assumptions:
  only the child, driving in, closes the bay switch:
    never: mother.await-switch.succeeds
    unless: not mother.directing.admitting or scout.directed.entering
invariants:
  the mother never turns while the child drives in: not (scout.drive-blind and (mother.show-dock or mother.align-dock))
  the lift never moves while the child drives: not (scout.drive-blind and mother.move-lift)
  the child never drives on toward the back wall once it has stopped on the bay switch: not (scout.drive-blind and mother.directing.confirming.refusing)
  the child is docked only on the mother's word: not scout.docked or mother.directing.confirming or not mother.docking-mother
  the mother is docked only once the child has driven in: not mother.docked or scout.directed.entering or not scout.docking-child
goals:
  both can always still dock:
    reach: mother.docked and scout.docked
    assuming:
      the mother's last word gets through while she repeats it: { never: mother.after.linger, unless: scout.docked }
    evenIf:
      a lost marker faces away for as long as she aligns:
        { never: scout.search-for-dock.succeeds, unless: not mother.aligning }

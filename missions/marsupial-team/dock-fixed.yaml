version: 1
name: dock-fixed
summary: A scout finds the entrance normal of a mother who cannot turn, with its pan camera, and drives into her bay.
params:
  distance: { between: [0.5 m, 2.6 m] } # the scout starts this far, plus 0.325 m, from the mother's centre
  bearing: { between: [-45 deg, 45 deg] } # off the entrance normal
  heading: { between: [-180 deg, 180 deg] }
  drag: false # carry the scout off and turn it round, once, on its way in
  controller: filtered # or published
world: fixed-bay
timeout: 10 min
robots:
  mother: { model: carrier, do: { machine: stowing-mother, with: { child: scout } } }
  scout:
    model: tracked-scout
    start:
      x: $((distance + 0.325 m) * cos(bearing))
      y: $((distance + 0.325 m) * sin(bearing))
      heading: $heading
    do: { machine: fixed-bay-child, with: { mother: mother, controller: $controller } }
invariants:
  the platform never moves while the child straddles it: not (mother.move-lift and (scout.boarding or scout.entering or scout.stopping))
  the child never drives on toward the back wall once it has stopped on the bay switch: not (scout.drive-blind and mother.halting.refusing)
goals:
  both can always still dock: {}

version: 1
name: dock-guided
summary: The mother sees the manipulator's colour strips, and steers it onto her platform over the link.
params:
  distance: { between: [0.6 m, 1.5 m] } # the manipulator starts this far, plus 0.325 m, from the mother's centre
  bearing: { between: [-20 deg, 20 deg] } # off the entrance normal
  heading: { between: [-20 deg, 20 deg] } # off facing the mother
  drag: false # carry it off and turn it round, once, on its way in
  controller: calibrated # or published
world: guided-docking
timeout: 10 min
robots:
  mother:
    model: team-carrier
    do: { machine: guiding-mother, with: { child: manipulator, controller: $controller } }
  manipulator:
    model: wheeled-manipulator
    start:
      x: $((distance + 0.325 m) * cos(bearing))
      y: $((distance + 0.325 m) * sin(bearing))
      heading: $(bearing + heading + 180 deg)
    do: { machine: guided-child, with: { mother: mother } }
invariants:
  the platform never moves while the child straddles it: not (mother.move-lift and (manipulator.boarding or manipulator.stopping))
goals:
  both can always still dock: {}

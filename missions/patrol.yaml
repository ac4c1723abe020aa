version: 1
name: patrol
summary: The wheeled manipulator drives a loop among boxes, and knows where it is from its laser and its encoders.
params:
  matcher: surfaces # or published
  using: both # or laser, or encoders
world: worlds/boxes.yaml
timeout: 5 min
robots:
  manipulator:
    model: wheeled-manipulator
    start: home
    services:
      - { service: laser-localisation, with: { start: home, matcher: $matcher, using: $using } }
    do:
      skill: follow-waypoints
      with: { through: [A, B, C, D, E, home], passWithin: 5 cm, tolerance: 1 cm }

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
      - laser-localisation: { start: home, matcher: $matcher, using: $using }
    do:
      - go-to: A
      - go-to: B
      - go-to: C
      - go-to: D
      - go-to: E
      - go-to: { to: home, tolerance: 1 cm }

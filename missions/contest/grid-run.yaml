version: 1
name: grid-run
summary: Circles a ruled floor for a minute, while the referee measures how well the robot knows where it is.
params:
  speed: 3 m/s
  correction: true # false leaves dead reckoning alone
  method: kalman # or a published one: snapping, or the earlier one-sensor
world: worlds/ruled-floor.yaml
robots:
  robot:
    model: contest-robot
    start: { x: 3.1 m, y: 0, heading: 90 deg }
    services:
      - line-grid-pose: { start: { x: 3.1 m, y: 0, heading: 90 deg }, correction: $correction, method: $method }
    do:
      follow-path:
        path: [{ arc: $(speed * 60 s / 3.1 m * 1 rad), radius: 3.1 m }]
        pace: $speed
        acceleration: 2 m/s^2

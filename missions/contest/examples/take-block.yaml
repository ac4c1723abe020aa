# One try of the thesis's table 5.2: from rest at the start, across the field to a post, and its block on board.
version: 1
name: take-block
summary: Drives to a post on the contest's field, with no rivals about, and takes its block.
params:
  pace: 3 m/s
  post: west-2
  block: white-2
  level: 40 cm
  goalX: -2 m
  goalY: 2.2 m
  localiser: kalman # or the published snapping or one-sensor
  controller: feed-forward # or the published pid
  planner: a-star # or the published depth-first
  # The fallen blocks, which the field asks for, lie out of the way.
  westBlockX: -4.5 m
  westBlockY: 3.75 m
  eastBlockX: 4.5 m
  eastBlockY: 3.75 m
  blockHeading: 0 deg
world:
  extends: contest
  contacts: []
  referee: { kind: contest, team: [robot], scoring: { taken: { blocks: [$block], points: 1, atLeast: 1 } } }
map: ../maps/contest.yaml
timeout: 1 min
robots:
  robot:
    model: contest-robot
    start: robot-home
    services: [line-grid-pose: { start: robot-home, method: $localiser }]
    do:
      - navigate-to:
          to: { x: $goalX, y: $goalY }
          pace: $pace
          acceleration: 2 m/s^2
          tolerance: 10 cm
          passage: passage
          planner: $planner
          controller: $controller
      - parallel:
          - move-lift: { lift: lower, height: $(level / 2) }
          - move-lift: { lift: upper, height: $(level / 2) }
      - drive-up-to: { to: $post, reach: 42 cm, pace: 1 m/s, acceleration: 2 m/s^2 }
      - grip
      - parallel: [move-lift: { lift: lower, height: 55 cm }, move-lift: { lift: upper, height: 55 cm }]
      - turn-servo: 180 deg
      - release

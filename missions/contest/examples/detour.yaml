# The box is not on the robot's map, and the robot has neither a laser nor a bumper: it finds the box by stalling.
version: 1
name: detour
summary: Runs into a box on the way to a barrier's one passage, and goes round it.
params:
  pace: 1.5 m/s
  planner: a-star # or depth-first, the published one
  cell: 5 cm
  boxX: { between: [-2 m, -1.2 m] }
  boxY: { between: [-0.2 m, 0.2 m] }
  boxHeading: { between: [0 deg, 90 deg] }
  boxSide: { between: [0.4 m, 0.8 m] }
  goalY: { between: [-3 m, 3 m] }
world:
  extends: ruled-floor
  walls: &walls
    - {
        through: [{ x: 4.8, y: 4.05 }, { x: -4.8, y: 4.05 }, { x: -4.8, y: -4.05 }, { x: 4.8, y: -4.05 }],
        closed: true,
      }
    - through: [{ x: 0.75, y: 4 }, { x: 0.75, y: 0.75 }]
    - through: [{ x: 0.75, y: -4 }, { x: 0.75, y: -0.75 }]
  obstacles:
    - name: box
      at: { x: $boxX, y: $boxY }
      heading: $boxHeading
      size: { length: $boxSide, width: $boxSide, height: 50 cm }
  contacts: [{ mover: robot, mayTouch: box }]
  referee: { kind: route, robot: robot, through: [{ x: 3.5 m, y: $goalY }] }
map: { walls: *walls, resolution: $cell, room: 0 m }
timeout: 1 min
robots:
  robot:
    model: contest-robot
    start: &start { x: -4.25 m, y: 0 m, heading: 0 deg }
    services: [line-grid-pose: { start: *start }]
    do:
      navigate-to:
        to: { x: 3.5 m, y: $goalY }
        pace: $pace
        acceleration: 2 m/s^2
        tolerance: 2 cm
        planner: $planner

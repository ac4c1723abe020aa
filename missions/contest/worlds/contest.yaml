# The contest's field, under the nominal conditions. It needs the params that say where two blocks have fallen.
version: 1
name: contest
step: 5 ms
link: { delay: 30 ms, loss: 2 % }
light: { dimmest: 0.6, brightest: 1.2, floor: "#2a8246" }
lines: { from: { x: -4.75, y: -3.9 }, to: { x: 4.75, y: 3.9 }, spacing: 50 cm, width: 30 mm }

walls:
  - through: [{ x: 4.8, y: 4.05 }, { x: -4.8, y: 4.05 }, { x: -4.8, y: -4.05 }, { x: 4.8, y: -4.05 }]
    closed: true
    height: 20 cm
    colour: "#8c4628"
  # The barrier between the halves, with one passage of 1.5 m.
  - { through: [{ x: 0, y: -4 }, { x: 0, y: 1.4 }], thickness: 20 cm, height: 20 cm, colour: "#8c4628" }
  - { through: [{ x: 0, y: 3.1 }, { x: 0, y: 4 }], thickness: 20 cm, height: 20 cm, colour: "#8c4628" }

obstacles: # the posts
  - { at: &centre { x: 0, y: 0 }, size: { length: 20 cm, width: 20 cm, height: 80 cm }, colour: black }
  - { at: &west-1 { x: -1.625, y: -2.625 }, size: &post { length: 20 cm, width: 20 cm, height: 40 cm }, colour: black }
  - { at: &west-2 { x: -2.875, y: 2.375 }, size: *post, colour: black }
  - { at: &west-3 { x: -3.375, y: -0.875 }, size: *post, colour: black }
  - { at: &east-1 { x: 1.625, y: -2.625 }, size: *post, colour: black }
  - { at: &east-2 { x: 2.875, y: 2.375 }, size: *post, colour: black }
  - { at: &east-3 { x: 3.375, y: -0.875 }, size: *post, colour: black }

items:
  yellow: { at: *centre, level: 80 cm, size: &block { length: 16 cm, width: 16 cm, height: 16 cm }, colour: yellow }
  white-1: { at: *west-1, level: 40 cm, size: *block, colour: white }
  white-2: { at: *west-2, level: 40 cm, size: *block, colour: white }
  white-3: { at: *west-3, level: 40 cm, size: *block, colour: white }
  white-4: { at: *east-1, level: 40 cm, size: *block, colour: white }
  white-5: { at: *east-2, level: 40 cm, size: *block, colour: white }
  white-6: { at: *east-3, level: 40 cm, size: *block, colour: white }
  white-7: { at: { x: $westBlockX, y: $westBlockY }, heading: $blockHeading, size: *block, colour: white }
  white-8: { at: { x: $eastBlockX, y: $eastBlockY }, heading: $(-blockHeading), size: *block, colour: white }

places:
  centre: *centre
  west-1: *west-1
  west-2: *west-2
  west-3: *west-3
  east-1: *east-1
  east-2: *east-2
  east-3: *east-3
  passage: { x: 0, y: 2.25, heading: 0 deg }
  robot-home: { x: -4.1, y: -3.25, heading: 0 deg }
  partner-home: { x: -4.1, y: 3.25, heading: 0 deg }

# The rivals are blind, and find their way by running into things. A match in which one of the team does so is lost.
contacts:
  - { mover: [raider, guard], mayTouch: [robots, walls, obstacles] }

referee:
  kind: contest
  team: [robot, partner]
  lasts: 3 min
  scoring:
    yellow: { blocks: [yellow], points: 12, together: true, atLeast: 1 }
    white: { blocks: [white-1, white-2, white-3, white-4, white-5, white-6, white-7, white-8], points: 6, atLeast: 3 }

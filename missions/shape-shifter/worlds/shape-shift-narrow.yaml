# 95 m due east, through two passages 32 cm wide that only a line fits. No GPS finds so small a gap, so walls lead to each.
# It needs the param "goal".
version: 1
name: shape-shift-narrow
referee: { kind: destination, robot: robot, goal: $goal, within: 5 m }
earth: { origin: 41°45.6915'N 123°26.5195'E, declination: -8 deg }
contacts: [{ mover: robot, mayTouch: walls }] # it has no other way to find them
walls: # each is 10 cm thick
  # The first is 8 m long, and its mouth stops the robot as a step would.
  - through: [{ x: 5, y: 5 }, { x: 13, y: 0.21 }, { x: 21, y: 0.21 }]
  - through: [{ x: 5, y: -5 }, { x: 13, y: -0.21 }, { x: 21, y: -0.21 }]
  # The second begins with 4 m that are 52 cm wide, where side-by-side fits and a triangle does not.
  - through: [{ x: 28, y: 5 }, { x: 36, y: 0.31 }, { x: 40, y: 0.31 }, { x: 40.5, y: 0.21 }, { x: 46, y: 0.21 }]
  - through: [{ x: 28, y: -5 }, { x: 36, y: -0.31 }, { x: 40, y: -0.31 }, { x: 40.5, y: -0.21 }, { x: 46, y: -0.21 }]

# The first experiment of Cao, Li and Liu: 41 m of open ground.
# It needs the param "goal".
version: 1
name: shape-shift-open
referee: { kind: destination, robot: robot, goal: $goal, within: 5 m }
earth: { origin: 41°45.6945'N 123°26.5345'E, declination: -8 deg }

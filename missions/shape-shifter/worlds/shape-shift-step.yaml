# The second experiment of Cao, Li and Liu: 61 m, with a step of 17 cm across the way.
# It needs the param "goal".
version: 1
name: shape-shift-step
referee: { kind: destination, robot: robot, goal: $goal, within: 5 m }
earth: { origin: 41°45.6915'N 123°26.5195'E, declination: -8 deg }
terrain:
  features:
    - { kind: step, at: { x: 30 m, y: 4 m }, length: 2 m, width: 40 m, height: 17 cm }

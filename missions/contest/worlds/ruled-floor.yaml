# The contest's floor with nothing on it. The referee measures the pose of "robot".
version: 1
name: ruled-floor
step: 5 ms
lines: { from: { x: -4.75, y: -4 }, to: { x: 4.75, y: 4 }, spacing: 50 cm, width: 30 mm }
referee: { kind: localisation, robot: robot }

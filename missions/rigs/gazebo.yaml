version: 1
name: gazebo
summary: A model with a DiffDrive in a running Gazebo, on the system's usual topics.
params:
  model: robot
  track: 30 cm
  python: python3
startUp: 1 min
drivers:
  gazebo:
    model: $model
    python: $python
    devices:
      base: { kind: base, track: $track, topSpeed: 0.5 m/s }
      odometry: { kind: odometry }

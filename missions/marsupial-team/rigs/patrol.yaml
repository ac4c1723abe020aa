version: 1
name: patrol
summary: The robot of the mission patrol.
robots:
  manipulator: { rig: wheeled-manipulator }

version: 1
name: place-item
summary: The robot of the mission place-item.
robots:
  manipulator: { rig: wheeled-manipulator }

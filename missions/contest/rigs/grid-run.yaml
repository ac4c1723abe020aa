version: 1
name: grid-run
summary: The robot of the mission grid-run.
robots:
  robot: { rig: contest-robot }

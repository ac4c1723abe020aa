version: 1
name: dock-guided
summary: The robots of the mission dock-guided.
robots:
  mother: { rig: team-carrier }
  manipulator: { rig: wheeled-manipulator }

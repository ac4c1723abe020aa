version: 1
name: replace-item
summary: The robots of the mission replace-item.
robots:
  mother: { rig: team-carrier }
  manipulator: { rig: wheeled-manipulator }
  scout: { rig: tracked-scout }

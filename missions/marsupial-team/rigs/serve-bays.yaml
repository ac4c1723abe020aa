version: 1
name: serve-bays
summary: The robots of the mission serve-bays.
robots:
  mother: { rig: team-carrier }
  left: { rig: tracked-scout, with: { dev: /dev/left } }
  right: { rig: tracked-scout, with: { dev: /dev/right } }
  manipulator: { rig: wheeled-manipulator }

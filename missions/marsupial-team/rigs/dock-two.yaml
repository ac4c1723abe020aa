version: 1
name: dock-two
summary: The robots of the mission dock-two.
robots:
  mother: { rig: team-carrier }
  left: { rig: tracked-scout, with: { dev: /dev/left } }
  right: { rig: tracked-scout, with: { dev: /dev/right } }

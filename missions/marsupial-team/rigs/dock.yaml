version: 1
name: dock
summary: The robots of the mission dock.
robots:
  mother: { rig: carrier }
  scout: { rig: tracked-scout }

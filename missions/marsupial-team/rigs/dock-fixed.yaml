version: 1
name: dock-fixed
summary: The robots of the mission dock-fixed.
robots:
  mother: { rig: carrier }
  scout: { rig: tracked-scout }

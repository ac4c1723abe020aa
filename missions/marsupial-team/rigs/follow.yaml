version: 1
name: follow
summary: The robots of the mission follow.
robots:
  leader: { rig: wheeled-manipulator }
  follower: { rig: tracked-scout }

version: 1
name: contest
summary: The robots of the mission contest.
robots:
  robot: { rig: contest-robot }
  partner: { rig: contest-robot, with: { dev: /dev/partner } }
  # The rivals are not ours to run. On a real field, --as leaves them out.
  raider: { simulated: all }
  guard: { simulated: all }

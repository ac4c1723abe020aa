# yaml-language-server: $schema=node_modules/marsupial-robotics/schemas/mission.json
version: 1
name: errand
summary: Goes to the door, signals, and comes home.
params:
  flashes: 3 # change it for one run with --set flashes=5
use: [./skills.ts, ./machines.ts]
world: world.yaml
robots:
  rover:
    model: robot.yaml
    start: home
    do:
      - call-at: { place: door, flashes: $flashes }
        into: answered
        timeout: 1 min
      - log: "Someone answered: $answered"
      - go-to: home

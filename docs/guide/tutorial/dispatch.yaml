version: 1
name: dispatch
params:
  unloading: 3 s
use: [./skills.ts]
world: campus.yaml
team:
  outside: [dispatcher]

robots:
  rover:
    model: rover.yaml
    start: depot
    do:
      reactive-sequence:
        - if: battery.level < 15 %
          then: [go-to: socket, charge: 95 %]
        - scheduler:
            travel: { go-to: $task.goal, timeout: 2 min }
            moveTries: 2
            actions:
              deliver: [unload: $unloading, log: Delivered $task.data.parcel]
            jobs:
              types:
                deliver: { data: { parcel: text } }
            fallback: depot

version: 1
name: delivery
params:
  stops: [library, canteen, workshop, lab]
  low: 15 %
use: [./skills.ts]
world: campus.yaml

subtrees:
  deliver:
    params: [stop]
    do:
      - { go-to: $stop, timeout: 2 min, retry: 2 }
      - unload
      - log: Delivered to $stop
  recharge:
    - log: The battery is low
    - go-to: socket
    - charge: 95 %

robots:
  rover:
    model: rover.yaml
    start: depot
    do:
      reactive-sequence:
        - if: battery.level < low
          then: recharge
        - resumable: true
          do:
            - { deliver: $stop, for-each: $stops, as: stop }
            - go-to: depot

# An endless mission for soak.js: a guard makes rounds, charges, and reports to a desk over a bad link.
version: 1
name: night-watch
use: [./desk.yaml]
world: yard
robots:
  desk: { do: desk }
  guard:
    model: guard.yaml
    start: home
    do:
      repeat: forever
      force: success
      do:
        - { go-to: $stop, for-each: [gate, shed, bench, charger], as: stop, timeout: 1 min, retry: 3 }
        - { send: round-done, to: desk, confirmed: true }
        - { charge: 95 %, timeout: 2 min }
        - { request: ready, to: desk, within: 10 s, force: success }
        - wait: 4 min

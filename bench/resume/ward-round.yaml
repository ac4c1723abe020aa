version: 1
name: ward-round
summary: Loops, timers, a machine, confirmed messages and at-most-once steps, each of which leaves a line in a file.
use: [./effects.js, ./bedside.yaml]
world: yard
timeout: 20 min
params:
  dose: { between: [1, 1000], whole: true }
subtrees:
  # The machine halts it, so its clean-up outlives it.
  open-drawer:
    params: { visit }
    do:
      do: [effect: open $visit, wait]
      finally: [wait: 1 s, effect: shut $visit]
robots:
  nurse:
    model: rover
    do:
      do:
        - for-each: [morning, noon, night]
          as: round
          do:
            for-each: [a, b, c]
            as: bed
            do:
              - drive: 10 cm
              - { effect: arrive $round $bed $dose, delay: 2 s }
              - fallback:
                  - { effect: once pill $round $bed, at-most-once: true, retry: 3 }
                  - effect: doubt pill $round $bed
              - { machine: bedside, with: { visit: $round $bed } }
              - { send: visited, to: desk, data: $round $bed, confirmed: true }
      finally: { effect: home }
  desk:
    do:
      repeat: 9
      do:
        - { receive: visited, into: visit }
        - effect: filed $visit

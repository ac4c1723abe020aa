# For `marsupial verify`: two robots each hold what the other must pass. Either may be cut off.
version: 1
include: protocol.yaml
subtrees:
  hold-and-pass:
    params: { own, other }
    do:
      - claim: { requests: [{ ticket: hold, things: [$own] }] }
      - await-grant
      - { wait: 1 s, name: holding }
      - set: { held: { ticket: hold, things: [$own], isGranted: true } }
      - claim: { requests: [$held, { ticket: pass, things: [$other], isPassing: true, keeps: [$own], spares: [$own] }] }
      - retry: forever
        do:
          - { receive: shared-answer, into: answer }
          - if: answer.verdict == 'lend'
            then:
              {
                claim:
                  { requests: [$held, { ticket: pass, things: [$other], isPassing: true, keeps: [], lent: [$own] }] },
              }
          - condition: answer.verdict == 'granted' and answer.ticket == 'pass'
      - { wait: 1 s, name: passing }
      - claim
robots:
  desk:
    do: { machine: share-things, with: { capacities: { door: 1, lift: 1 }, robots: { left: [], right: [] } } }
  left: { do: { hold-and-pass: { own: door, other: lift }, name: busy } }
  right: { do: { hold-and-pass: { own: lift, other: door }, name: busy } }
assumptions:
  no operator releases a robot that runs: { never: desk.has-left }
invariants:
  one robot has the door: not ((left.holding or left.passing) and right.passing)
  one robot has the lift: not ((right.holding or right.passing) and left.passing)
home: not (left.busy or right.busy)

version: 1
name: shape-shift
summary: A tracked robot goes to a latitude and longitude, and changes its shape to suit the ground on the way.
params:
  course: step # or open, field or narrow
  goal: >-
    $(course == 'open' ? '41 45.6950 N, 123 26.5642 E'
    : course == 'step' ? '41 45.6963 N, 123 26.5635 E'
    : '41 45.6915 N, 123 26.5880 E')
  declination: -8 deg # what the robot is told
  method: filtered # or published
  bumps: { between: [1, 1000000], whole: true } # picks the field's rough ground
world: worlds/shape-shift-$(course).yaml
timeout: 30 min
robots:
  robot:
    model: shape-shifter
    start: { x: 0, y: 0, heading: -45 deg } # a compass bearing of 135 deg
    services:
      - detect-blockage: 4.5 A
      - classify-ground
      - locate-by-gps: { declination: $declination, method: $method }
    filters: [hold-while-shifting]
    do:
      race:
        - machine: shape
        # While an earlier step has work to do, the later ones are halted.
        - reactive-sequence:
            - name: impassable
              if: ground.kind == 'too-steep' or (blockage.blocked and shaper.shape == 'line')
              then:
                - log: "Rule $(ground.kind == 'too-steep' ? '9: a slope over 30 deg' : '5: blocked as a line'), so it goes round"
                - name: detour # each time that it is stopped again, it steps further aside
                  reactive-sequence:
                    - { if: ground.kind == 'too-steep' or blockage.blocked, then: { back-off: 2.5 m } }
                    - go-round: { aside: 4 m, past: 7 m }
            - { name: blocked, if: blockage.blocked, then: { back-off: 1.5 m } }
            - go-to-coordinates: $goal
subtrees:
  back-off:
    params: { by }
    do: { drive: { distance: $(-by), tolerance: 5 cm, patience: 15 s } }

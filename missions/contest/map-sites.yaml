version: 1
name: map-sites
summary: Follows walls from corner to corner of a room that it has no map of, and places the sites that it has found.
params:
  rounds: 18 # each of three walls and one crossing
world: worlds/corner-room.yaml
timeout: 1 h
robots:
  robot:
    model: site-mapper
    start: { x: 1 m, y: 0.8 m, heading: 0 deg }
    do:
      - home-on-corner
      - { recognise-site: null, into: { graph: graph } }
      - repeat: $rounds
        do:
          - repeat: 3
            do:
              - { do: [follow-wall, home-on-corner], retry: 3 } # one scan may show a corner that is not there
              - &note { recognise-site: $graph, into: { graph: graph } }
          - { cross-to-corner: $graph, force: success }
          - home-on-corner
          - *note
      - for-each: [M1, M2, M3, M4, M5]
        as: method
        do: { place-sites: { graph: $graph, method: $method } }

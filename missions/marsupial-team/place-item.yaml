version: 1
name: place-item
summary: The manipulator picks an item up, carries it to another bench, and puts it into a red area there.
params:
  # Where the item and the area lie. The robot knows only the middle of each range.
  itemX: { between: [9 cm, 13 cm] }
  itemY: { between: [24 cm, 28 cm] }
  areaX: { between: [1.575 m, 1.635 m] }
  areaY: { between: [22 cm, 28 cm] }
  # Without sight, it sets the item down where the area should be.
  sight: true
world: worlds/benches.yaml
robots:
  manipulator:
    model: wheeled-manipulator
    services: [laser-localisation]
    do:
      - pick-up: { near: { azimuth: 60 deg, reach: 30 cm, height: 11.5 cm } }
      - go-to: { to: store, pace: 15 cm/s, tolerance: 1 cm }
      - if: sight
        then: { find-area: { near: { azimuth: 60 deg, reach: 29 cm, height: 10.1 cm }, thickness: 1.5 cm }, into: spot }
        else: { set: { spot: { azimuth: 60 deg, reach: 29 cm, height: 11.6 cm } } }
      - set-down: $spot
      - fold-arm

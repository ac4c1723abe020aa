# Two low benches, one with an item and one with a red area. It needs the params "itemX", "itemY", "areaX" and "areaY".
version: 1
name: benches
light: { dimmest: 0.6, brightest: 1.2 }
referee: { kind: placement, item: item, area: red-area }

places:
  store: { x: 1.5 m, y: 0, heading: 0 deg }

walls:
  - through: [{ x: -1, y: -1.2 }, { x: 2.8, y: -1.2 }, { x: 2.8, y: 1.4 }, { x: -1, y: 1.4 }]
    closed: true
    height: 2.5 m
    colour: white

obstacles:
  - { at: { x: 0.1, y: 0.3 }, size: &bench { length: 34 cm, width: 28 cm, height: 10 cm }, colour: "#8c7864" }
  - { at: { x: 1.6, y: 0.3 }, size: *bench, colour: "#8c7864" }

items:
  item:
    at: { x: $itemX, y: $itemY }
    level: 10 cm
    size: { length: 5 cm, width: 5 cm, height: 1.5 cm }
    mass: 120 g
    colour: white
    ring: { diameter: 3 cm, colour: blue }
  # A sheet of red card.
  red-area:
    at: { x: $areaX, y: $areaY }
    level: 10 cm
    size: { length: 10 cm, width: 9 cm, height: 1 mm }
    colour: red

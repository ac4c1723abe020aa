# Where "manipulator" and "scout" leave "mother" to replace an item on a low bench, under the nominal conditions.
# It needs the params "itemX", "itemY" and "itemMass".
version: 1
name: workshop
link: { delay: 30 ms, loss: 2 % }
light: { dimmest: 0.6, brightest: 1.2 }
referee:
  kind: replacement
  old: old-item
  new: new-item
  within: 2 cm
  courier: scout
  stowed: { carrier: mother, children: { scout: bay-1, manipulator: lift } }

places:
  muster: { x: 1.4 m, y: 0, heading: 0 deg }
  site: { x: 3.2 m, y: 1.2 m, heading: 90 deg }
  lay-by: { x: 1.5 m, y: -0.9 m }

walls:
  - through: [{ x: -0.9, y: -1.6 }, { x: 4.2, y: -1.6 }, { x: 4.2, y: 3.4 }, { x: -0.9, y: 3.4 }]
    closed: true
    height: 2.5 m
    colour: white

obstacles:
  # The bench.
  - { at: { x: 2.9, y: 1.26 }, size: { length: 20 cm, width: 34 cm, height: 10 cm }, colour: "#8c7864" }
  - { at: { x: 2.2, y: 1.7 }, heading: 20 deg, size: { length: 45 cm, width: 35 cm, height: 40 cm } }
  - { at: { x: 3, y: -1 }, size: { length: 80 cm, width: 40 cm, height: 60 cm } }
  - { at: { x: 0.3, y: 2.3 }, heading: -35 deg, size: { length: 60 cm, width: 40 cm, height: 50 cm } }

items:
  old-item:
    at: { x: $itemX, y: $itemY }
    level: 10 cm
    size: &tile { length: 5 cm, width: 5 cm, height: 1.5 cm }
    mass: $itemMass
    colour: white
    ring: { diameter: 3 cm, colour: blue }
  new-item:
    on: scout
    at: { x: -1 cm, y: 0 }
    size: *tile
    mass: $itemMass
    colour: yellow
    ring: { diameter: 3 cm, colour: blue }

# Distractions in the markers' own colours, on every wall.
patches:
  - { at: { x: 4.15, y: -0.6, z: 0.6 }, facing: 180 deg, width: 50 cm, height: 40 cm, colours: [[red]] }
  - { at: { x: 4.15, y: 1.4, z: 0.8 }, facing: 180 deg, width: 60 cm, height: 30 cm, colours: [[green, red]] }
  - { at: { x: 3.1, y: 3.35, z: 0.7 }, facing: -90 deg, width: 40 cm, height: 50 cm, colours: [[red], [green]] }
  - { at: { x: 0.9, y: 3.35, z: 1 }, facing: -90 deg, width: 70 cm, height: 35 cm, colours: [[green]] }
  - { at: { x: -0.85, y: 1, z: 0.6 }, width: 45 cm, height: 45 cm, colours: [[red]] }
  - { at: { x: -0.85, y: -0.8, z: 0.8 }, width: 50 cm, height: 30 cm, colours: [[red, green]] }
  - { at: { x: 0.6, y: -1.55, z: 0.7 }, facing: 90 deg, width: 40 cm, height: 40 cm, colours: [[green], [red]] }
  - { at: { x: 1.9, y: -1.55, z: 0.5 }, facing: 90 deg, width: 60 cm, height: 30 cm, colours: [[blue, green, red]] }

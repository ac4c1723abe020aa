# A room 8 m square in which "scout" docks in "mother", under the nominal conditions. It needs the param "drag".
version: 1
name: docking
link: { delay: 30 ms, loss: 2 % }
light: { dimmest: 0.6, brightest: 1.2 }
referee: { kind: docking, carrier: mother, child: scout }

walls:
  - through: [{ x: 4.05, y: 4.05 }, { x: -4.05, y: 4.05 }, { x: -4.05, y: -4.05 }, { x: 4.05, y: -4.05 }]
    closed: true
    height: 2.5 m
    colour: white

# Distractions in the marker's own colours, on every wall.
patches:
  - { at: { x: 4, y: -2.2, z: 0.6 }, facing: 180 deg, width: 50 cm, height: 40 cm, colours: [[red]] }
  - { at: { x: 4, y: 0.3, z: 1.1 }, facing: 180 deg, width: 60 cm, height: 30 cm, colours: [[green, red]] }
  - { at: { x: 4, y: 2.4, z: 0.4 }, facing: 180 deg, width: 30 cm, height: 60 cm, colours: [[green]] }
  - { at: { x: 2.3, y: 4, z: 0.9 }, facing: -90 deg, width: 40 cm, height: 40 cm, colours: [[red]] }
  - { at: { x: -0.2, y: 4, z: 1.2 }, facing: -90 deg, width: 70 cm, height: 35 cm, colours: [[green]] }
  - { at: { x: -2.4, y: 4, z: 0.6 }, facing: -90 deg, width: 40 cm, height: 50 cm, colours: [[red], [green]] }
  - { at: { x: -4, y: 2.1, z: 0.5 }, width: 60 cm, height: 45 cm, colours: [[green]] }
  - { at: { x: -4, y: 0.5, z: 1.3 }, width: 45 cm, height: 45 cm, colours: [[red]] }
  - { at: { x: -4, y: -1.9, z: 0.8 }, width: 50 cm, height: 30 cm, colours: [[red, green]] }
  - { at: { x: -2.2, y: -4, z: 1 }, facing: 90 deg, width: 35 cm, height: 55 cm, colours: [[green]] }
  - { at: { x: 0.4, y: -4, z: 0.7 }, facing: 90 deg, width: 40 cm, height: 40 cm, colours: [[green], [red]] }
  - { at: { x: 2.5, y: -4, z: 0.35 }, facing: 90 deg, width: 80 cm, height: 30 cm, colours: [[red]] }

script:
  # At 70 cm from the mother's centre, the scout's nose is just short of her platform.
  - if: $drag
    when: { robot: scout, near: mother, within: 70 cm, covered: 33 % }
    scatter:
      { robot: scout, around: mother, nearest: 1.2 m, farthest: 2.6 m, spread: 80 deg, atLeast: 50 cm, turn: 180 deg }
    metric: drags

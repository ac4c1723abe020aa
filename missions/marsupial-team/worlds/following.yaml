# A room 4 m square with a table in its middle, in which "follower" follows "leader" under the nominal conditions.
version: 1
name: following
link: { delay: 30 ms, loss: 2 % }
light: { dimmest: 0.6, brightest: 1.2 }
referee: { kind: following, leader: leader, follower: follower, within: 3 cm }

walls:
  - through: [{ x: 2.05, y: 2.05 }, { x: -2.05, y: 2.05 }, { x: -2.05, y: -2.05 }, { x: 2.05, y: -2.05 }]
    closed: true
    height: 2.5 m
    colour: white

obstacles:
  - { at: { x: 0, y: 0 }, size: { length: 30 cm, width: 30 cm, height: 40 cm }, colour: "#8c7864" }

# Distractions in the marker's own colours, on every wall.
patches:
  - { at: { x: 2, y: -1, z: 0.5 }, facing: 180 deg, width: 50 cm, height: 40 cm, colours: [[red]] }
  - { at: { x: 2, y: 0.8, z: 0.8 }, facing: 180 deg, width: 60 cm, height: 30 cm, colours: [[green, red]] }
  - { at: { x: 0.9, y: 2, z: 0.6 }, facing: -90 deg, width: 40 cm, height: 40 cm, colours: [[green, red]] }
  - { at: { x: -1, y: 2, z: 0.9 }, facing: -90 deg, width: 70 cm, height: 35 cm, colours: [[green]] }
  - { at: { x: -2, y: 0.7, z: 0.4 }, width: 45 cm, height: 45 cm, colours: [[red], [green]] }
  - { at: { x: -2, y: -0.9, z: 0.8 }, width: 60 cm, height: 30 cm, colours: [[green, red, green]] }
  - { at: { x: -0.8, y: -2, z: 0.7 }, facing: 90 deg, width: 35 cm, height: 55 cm, colours: [[blue], [red]] }
  - { at: { x: 1.1, y: -2, z: 0.35 }, facing: 90 deg, width: 80 cm, height: 30 cm, colours: [[red]] }

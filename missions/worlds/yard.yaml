# A walled yard, 8 m by 6 m. The straight line between any two of its places is clear.
version: 1
name: yard

places:
  home: { x: 0, y: 0, heading: 0 deg }
  charger: { x: -1.5, y: 0, heading: 180 deg }
  gate: { x: 2.5, y: 0 }
  shed: { x: 2, y: 1.5 }
  bench: { x: -1, y: 1.5 }
  pond: { x: 1, y: -1.5 }

walls:
  - through: [{ x: 4, y: 3 }, { x: -4, y: 3 }, { x: -4, y: -3 }, { x: 4, y: -3 }]
    closed: true
  - through: [{ x: -4, y: -1.5 }, { x: -2.5, y: -1.5 }]

obstacles:
  - { at: { x: 3.2, y: 2.3 }, size: { length: 1.2 m, width: 1 m, height: 2 m }, colour: orange }
  - { at: { x: -1, y: 2.4 }, size: { length: 1.5 m, width: 40 cm, height: 45 cm }, colour: green }

chargers:
  - { at: charger, radius: 30 cm, fillsIn: 1 min }
